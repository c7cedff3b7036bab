//! The quantities.

pub mod contraction;
pub mod empirical_w1;
pub mod envelope;
pub mod expectation;
pub mod increment;
pub mod order_parameter;
pub mod pathwise_error;
pub mod relaxation;
pub mod replica_w1;
pub mod stationary_w1;
pub mod strong_error;
pub mod w2;
pub mod weak_error;
