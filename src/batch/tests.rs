use std::collections::HashMap;

use super::*;
use crate::internals::testing::uniformity_p_value;

fn labelled(count: usize) -> Particles {
    let mut x = Particles::zeros(count, 1);
    x.column_mut(0).iter_mut().enumerate().for_each(|(i, x)| *x = i as f64);
    x
}

/// A fresh partition as sorted lists, after checking that `unsort` undoes `sort`.
fn draw(partition: &mut Partition, count: usize) -> Vec<Vec<usize>> {
    let x = labelled(count);
    let (mut sorted, mut back, mut spare) = (x.zeros_like(), x.zeros_like(), x.zeros_like());
    partition.redraw();
    partition.sort(&x, &mut sorted, &mut spare);
    partition.unsort(&mut sorted.clone(), &mut back);
    assert_eq!(back.column(0), x.column(0));
    let size = partition.tiling.size;
    let mut batches: Vec<Vec<usize>> = Vec::new();
    for tile in sorted.column(0).chunks(partition.tiling.tile()) {
        let width = tile.len() / size;
        batches.extend((0..width).map(|b| tile[b..].iter().step_by(width).map(|&i| i as usize).collect()));
    }
    batches.iter_mut().for_each(|batch| batch.sort());
    batches.sort();
    batches
}

#[test]
fn all_partitions_are_equally_likely_and_successive_ones_independent() {
    for (size, partitions) in [(2, 15), (3, 10)] {
        let bucketed = Partition {
            tiling: Tiling::new(size),
            is_whole: false,
            order: Order::Bucketed(Bucketed::new(Key::new(1), 0, 6, 2)),
        };
        for mut partition in [Partition::new(Key::new(1), 0..1, 6, size), bucketed] {
            let mut counts = HashMap::new();
            (0..5000)
                .for_each(|_| *counts.entry([(); 2].map(|()| draw(&mut partition, 6))).or_insert(0) += 1);
            assert_eq!(counts.len(), partitions * partitions);
            assert!(uniformity_p_value(&counts.into_values().collect::<Vec<_>>()) > 1e-4);
        }
    }
}

#[test]
fn a_replica_has_the_same_batches_alone_as_beside_others() {
    let together = draw(&mut Partition::new(Key::new(1), 0..50, 30, 3), 1500);
    let alone = draw(&mut Partition::new(Key::new(1), 49..50, 30, 3), 30);
    let shifted: Vec<Vec<_>> = alone.iter().map(|batch| batch.iter().map(|i| i + 1470).collect()).collect();
    assert_eq!(together[490..], shifted);
}

#[test]
fn partners_in_a_large_system_come_from_everywhere() {
    let n = 200_002;
    let mut counts = [0; 64];
    for batch in draw(&mut Partition::new(Key::new(1), 0..1, n, 2), n) {
        let gap = batch[1] - batch[0];
        counts[(gap.min(n - gap) - 1) * 64 / (n / 2)] += 1;
    }
    assert!(uniformity_p_value(&counts) > 1e-4);
}

#[test]
fn words_that_would_bias_a_draw_are_rejected() {
    // 2³² = 3 · 1431655765 + 1, so one word, zero, is too many.
    let mut stream = Words::new(Key::new(1).generator(0, 0));
    let words: Vec<u32> = std::iter::repeat_with({
        let mut copy = stream.clone();
        move || copy.next_word()
    })
    .take(2)
    .collect();
    assert_eq!(below(3, 1, &mut stream), 0);
    assert_eq!(below(3, 0, &mut stream), ((3 * u64::from(words[0])) >> 32) as usize);
    assert_eq!(stream.next_word(), words[1]);
}
