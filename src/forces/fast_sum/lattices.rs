//! What the sums of one kernel share: bounds on their errors, and its transforms.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::{
    convolution::LatticeConvolution,
    design::{Cube, Design},
    smoothness::Smoothness,
    stencil::Stencil,
};
use crate::{model::Field, threads::Memo};

/// Beyond this many bytes, the transforms used longest ago are dropped, but for the last two.
const MOST_BYTES: f64 = 1e8;

type Slot = Arc<OnceLock<Arc<LatticeConvolution>>>;

/// The lattices of one cube and one stencil.
pub struct Ladder {
    /// From the coarsest to the finest, each with the bound on its error in K.
    pub designs: Vec<(Design, f64)>,
    /// A bound on |K| over them.
    pub size: f64,
}

/// Each entry is computed when first needed.
#[derive(Default)]
pub struct Lattices {
    ladders: Memo<(Cube, usize), Option<Arc<Ladder>>>,
    /// The one used last comes last.
    convolutions: Mutex<Vec<(Design, Slot)>>,
}

impl Lattices {
    /// `None` if K has no bounds there. Code can only be sampled, and only in d = 1.
    pub fn ladder(&self, kernel: &Field, cube: Cube, stencil: &'static Stencil) -> Option<Arc<Ladder>> {
        self.ladders.get((cube, stencil.nodes), || {
            let smoothness = if kernel.program().is_code() && cube.dimension == 1 {
                Smoothness::sampled(kernel, cube.reach(stencil), stencil.nodes)?
            } else {
                Smoothness::bounded(kernel, cube.dimension, cube.reach(stencil), stencil.nodes)?
            };
            let designs = cube.designs(stencil).map(|design| (design, design.error(smoothness))).collect();
            Some(Arc::new(Ladder { designs, size: smoothness.size }))
        })
    }

    pub fn convolution(&self, kernel: &Field, design: Design) -> Arc<LatticeConvolution> {
        Arc::clone(self.slot(design).get_or_init(|| Arc::new(LatticeConvolution::new(kernel, design))))
    }

    fn slot(&self, design: Design) -> Slot {
        let mut kept = self.convolutions.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(place) = kept.iter().rposition(|(known, _)| *known == design) {
            kept[place..].rotate_left(1);
        } else {
            kept.push((design, Slot::default()));
            let bytes =
                |kept: &[(Design, Slot)]| kept.iter().map(|(design, _)| design.bytes().0).sum::<f64>();
            while kept.len() > 2 && bytes(&kept) > MOST_BYTES {
                kept.remove(0);
            }
        }
        Arc::clone(&kept[kept.len() - 1].1)
    }
}
