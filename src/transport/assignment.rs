//! The cheapest way to give each row of a square matrix a column of its own.
//!
//! The exact solver searches from each row until it finds a free column, which takes long unless the columns already have
//! nearly the right prices. An auction finds those. Every assignment pays all prices, so they cannot change which is cheapest.

use crate::simd::{LANES, update, vectorised};

/// The least bid starts at this share of the mean cost, and falls by the next factor in each round.
const FIRST_BID: f64 = 0.05;
const FALL: f64 = 5.0;
const ROUNDS: usize = 4;
/// A round ends when one row in so many is still without a column, as the last few take most of the bids.
const LEFT_OVER: usize = 256;
/// It ends in any case after this many bids for each row.
const MOST_BIDS: usize = 64;

/// The column with the least cost and price together, and by how much the next best exceeds it.
#[inline(always)]
fn best_offer(costs: &[f64], prices: &[f64]) -> (usize, f64) {
    const AT_ONCE: usize = 2 * LANES;
    let (mut least, mut second) = ([f64::INFINITY; AT_ONCE], [f64::INFINITY; AT_ONCE]);
    let lesser = |a: f64, b: f64| if a < b { a } else { b };
    let mut offer = |lane: usize, total: f64| {
        second[lane] = lesser(second[lane], if total > least[lane] { total } else { least[lane] });
        least[lane] = lesser(least[lane], total);
    };
    let ((runs, other_costs), (price_runs, other_prices)) =
        (costs.as_chunks::<AT_ONCE>(), prices.as_chunks::<AT_ONCE>());
    for (costs, prices) in runs.iter().zip(price_runs) {
        for lane in 0..AT_ONCE {
            offer(lane, costs[lane] + prices[lane]);
        }
    }
    for (lane, (cost, price)) in other_costs.iter().zip(other_prices).enumerate() {
        offer(lane, cost + price);
    }
    let best = least.into_iter().fold(f64::INFINITY, lesser);
    let lane = least.iter().position(|&total| total == best).unwrap_or(0);
    least[lane] = second[lane];
    let column = (lane..costs.len()).step_by(AT_ONCE).find(|&k| costs[k] + prices[k] == best).unwrap_or(0);
    (column, least.into_iter().fold(f64::INFINITY, lesser) - best)
}

/// Bertsekas's auction, cut short.
fn prices(costs: &[f64], n: usize, mean_cost: f64) -> Vec<f64> {
    let (mut prices, mut least_bid) = (vec![0.0; n], FIRST_BID * mean_cost);
    for _ in 0..ROUNDS {
        let (mut waiting, mut owners): (Vec<usize>, _) = ((0..n).collect(), vec![None; n]);
        for _ in 0..MOST_BIDS * n {
            let Some(row) = waiting.pop().filter(|_| waiting.len() >= n / LEFT_OVER) else { break };
            let (column, margin) = vectorised!(_ => best_offer(&costs[row * n..][..n], &prices));
            prices[column] += margin + least_bid;
            waiting.extend(owners[column].replace(row));
        }
        least_bid /= FALL;
    }
    prices
}

/// The least total of `costs`, which are `n` rows of `n`. NaN unless all are finite.
pub fn least_total(mut costs: Vec<f64>, n: usize) -> f64 {
    let mean_cost = costs.iter().sum::<f64>() / costs.len() as f64;
    if !mean_cost.is_finite() {
        return f64::NAN;
    }
    if n == 1 {
        return mean_cost;
    }
    let prices = prices(&costs, n, mean_cost);
    costs.chunks_mut(n).for_each(|row| update(row, &prices, |cost, price| cost + price));
    let Ok((rows, columns)) = lsap::solve(n, n, &costs, false) else { return f64::NAN };
    rows.into_iter().zip(columns).map(|(row, column)| costs[row * n + column] - prices[column]).sum()
}
