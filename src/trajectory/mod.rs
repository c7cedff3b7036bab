//! One trajectory written out as it runs.

mod density;
mod scatter;

use std::{
    io::{self, Write},
    path::Path,
};

use npyz::WriterBuilder;

use crate::{
    error::{Error, Result},
    measure::Ensemble,
    quantity::schedule::evenly,
    record::Plot,
    simulation::{Shared, Simulation},
    space::View,
    stats::thinned,
    storage::replace_file,
    text::exact,
};

/// The times that the figure shows.
const SHOWN: usize = 4;

/// The first member of an ensemble, seen at some of its steps.
pub struct Trajectory<'a> {
    ensemble: &'a Ensemble,
    steps: Vec<u64>,
}

impl<'a> Trajectory<'a> {
    /// At most `count` snapshots, evenly spread from 0 to T; one alone is at T.
    pub fn new(ensemble: &'a Ensemble, count: usize) -> Self {
        let last = ensemble.members[0].steps;
        let steps = if count == 1 { vec![last] } else { evenly(last, count - 1) };
        Self { ensemble, steps }
    }

    /// The time of each snapshot.
    pub fn times(&self) -> Vec<f64> {
        self.steps.iter().map(|&step| self.ensemble.time(0, step)).collect()
    }

    /// Writes a .csv or else a .npy of shape (times, N, d), and returns the panels of its figure: scatters in the plane, and otherwise the
    /// density of the first coordinate.
    pub fn write(&self, path: &Path, as_csv: bool) -> Result<Vec<Plot>> {
        let (times, dimension) = (self.times(), self.ensemble.model.dimension);
        let shared = Shared::default();
        let simulation = Simulation::new(self.ensemble, self.ensemble.numerics.substeps, &shared)?;
        let (mut histograms, mut scatters, mut failure) = (Vec::new(), Vec::new(), None);
        let shown = thinned(times.len(), SHOWN);
        let mut trace = |write: &mut dyn FnMut(f64, View) -> io::Result<()>| {
            let (mut index, mut io_error) = (0, None);
            let outcome = simulation.trace(&self.steps, |x| {
                io_error = write(times[index], x).err();
                if dimension != 2 {
                    histograms.push(density::histogram(x.column(0)));
                } else if shown.contains(&index) {
                    scatters.push((times[index], scatter::sample(x)));
                }
                index += 1;
                io_error.as_ref().map_or(Ok(()), |cause| Err(Error::writing(path, cause)))
            });
            failure = outcome.err();
            failure.as_ref().map_or(Ok(()), |_| Err(io::Error::other("stopped")))
        };
        let written = replace_file(path, |file| {
            if as_csv {
                writeln!(
                    file,
                    "t,particle{}",
                    (1..=dimension).map(|c| format!(",x{c}")).collect::<String>()
                )?;
                let row = |i: usize, x: View| {
                    (0..dimension).map(|c| exact(x.column(c)[i])).collect::<Vec<_>>().join(",")
                };
                return trace(&mut |t, x| {
                    (0..x.count()).try_for_each(|i| writeln!(file, "{},{i},{}", exact(t), row(i, x)))
                });
            }
            let shape = [times.len(), self.ensemble.n, dimension].map(|length| length as u64);
            let mut array =
                npyz::WriteOptions::<f64>::new().default_dtype().shape(&shape).writer(file).begin_nd()?;
            trace(&mut |_, x| {
                array.extend((0..x.count() * dimension).map(|k| x.column(k % dimension)[k / dimension]))
            })?;
            array.finish()
        });
        failure.map_or(written, Err)?;
        Ok(if dimension == 2 { self.scatters(scatters) } else { vec![self.density(&histograms)] })
    }
}
