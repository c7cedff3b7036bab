//! What the sums of one kernel share: bounds on their errors, and its transforms.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::{
    convolution::LatticeConvolution,
    design::{Cube, Design},
    smoothness::Smoothness,
    stencil::Stencil,
};
use crate::{
    model::{Field, Model},
    threads::Memo,
};

/// Beyond this many bytes, the transforms used longest ago are dropped, but for the last two.
const MOST_BYTES: f64 = 1e8;

/// A cube, and the nodes of a stencil.
type LadderKey = (Cube, usize);
type Slot = Arc<OnceLock<Arc<LatticeConvolution>>>;

/// The lattices of one cube and one stencil.
#[derive(Clone)]
pub struct Ladder {
    /// From the coarsest to the finest, each with the bound on its error in K.
    pub designs: Vec<(Design, f64)>,
    /// A bound on |K| over them.
    pub size: f64,
}

/// Each entry is computed when first needed.
#[derive(Default)]
pub struct Lattices {
    ladders: Memo<LadderKey, Option<Arc<Ladder>>>,
    /// The one used last comes last.
    convolutions: Mutex<Vec<(Design, Slot)>>,
}

impl Lattices {
    /// `None` if K has no bounds there. Code can only be sampled, and only in d = 1.
    fn ladder(&self, kernel: &Field, cube: Cube, stencil: &'static Stencil) -> Option<Arc<Ladder>> {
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

/// The entries of [`Lattices`] that one thread has used last. On a line a sum is so short that it would else wait for their locks.
#[derive(Default)]
pub struct Recent {
    ladders: Vec<(LadderKey, Option<Arc<Ladder>>)>,
    convolutions: Vec<(Design, Arc<LatticeConvolution>)>,
}

/// The value of `key` among the last few that are `kept`.
fn recalled<K: PartialEq, V>(kept: &mut Vec<(K, V)>, key: K, fetch: impl FnOnce() -> V) -> &V {
    const MOST: usize = 16;
    let place = kept.iter().rposition(|(known, _)| *known == key).unwrap_or_else(|| {
        kept.drain(..(kept.len() + 1).saturating_sub(MOST));
        kept.push((key, fetch()));
        kept.len() - 1
    });
    &kept[place].1
}

impl Recent {
    pub fn ladder(&mut self, model: &Model, cube: Cube, stencil: &'static Stencil) -> Option<Arc<Ladder>> {
        let fetch = || model.kernel_cache::<Lattices>().ladder(&model.interaction, cube, stencil);
        // A copy of its own, whose count of owners no other thread touches.
        recalled(&mut self.ladders, (cube, stencil.nodes), || {
            fetch().map(|own| Arc::new(Ladder::clone(&own)))
        })
        .clone()
    }

    /// In more dimensions a transform is too large to keep.
    pub fn convolution_on_a_line(&mut self, model: &Model, design: Design) -> &Arc<LatticeConvolution> {
        recalled(&mut self.convolutions, design, || {
            model.kernel_cache::<Lattices>().convolution(&model.interaction, design)
        })
    }
}
