//! The paper's rule: a fresh uniform partition into equal batches for each τ.

use crate::batch::{BatchRule, Batching, Drawn, Partition};

pub const RULE: BatchRule = BatchRule {
    name: "partition",
    about: "A fresh uniform partition into batches of p at each step.",
    takes_turns: false,
    start: |key, replicas, n, size| Box::new(Partition::new(key, replicas, n, size)),
};

impl Batching for Partition {
    fn redraw(&mut self) {
        Partition::redraw(self);
    }

    fn batches(&self) -> Drawn<'_> {
        Drawn::Together(self)
    }
}
