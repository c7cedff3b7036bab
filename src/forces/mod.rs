//! The terms of a model, evaluated on many particles: the direct and fast sums of K, and the means.

mod batch_sum;
mod dormand_prince;
mod fast_sum;
mod flow;
mod lane_sum;
mod mean_sum;
mod pair_sum;
mod partners;
mod power_flow;
mod radial_row;
mod row;
mod separable_sum;
mod shared_sum;
mod sides;
mod sites;
mod summation;
mod total;
mod undefined;
mod underflow;
mod work;

pub use flow::Lost;
pub use pair_sum::PairSum;
pub use partners::Partners;
pub use sites::{MeansOver, Sites};
pub use summation::{Need, Outlook, Summation, Sums};
pub use total::Forces;
pub use undefined::Undefined;
pub use work::Work;
