//! Where a value falls to zero, from curves through the points that lead there.

use crate::{
    dynamics::Dynamics,
    error::fault::{Checked, fault, given},
    formula::Expr,
    measure::grid::METHOD,
    record::{AxisScale, Plot, Role, Series, Verdict},
    stats::{extent, thinned},
    text::{significant, symbol},
    verdict::{
        CheckKind, CheckSettings, LEAST_POINTS,
        branch::Branch,
        claim::Claim,
        drawing::draw,
        outcome::{Extrapolation, Grounds, NoFit, Outcome},
        sample::{Sample, usable},
        zero::{Bracket, Zero},
    },
};

pub const KIND: CheckKind = CheckKind {
    name: "threshold",
    about: "The value falls to zero `at` a given place.",
    keys: &["in", "at", "relative_to", "tolerance", "window"],
    least_points: LEAST_POINTS,
    may_follow_time: false,
    build,
};

struct Threshold {
    axis: String,
    /// The place, or its shift.
    at: Expr,
    /// The method whose own zero is subtracted.
    relative_to: Option<Dynamics>,
    tolerance: f64,
}

fn build(settings: CheckSettings) -> Checked<Box<dyn Claim>> {
    let CheckSettings { grid, axis, relative_to, .. } = settings;
    if let Some(base) = relative_to {
        let methods = grid.methods.clone();
        if methods.len() != 2 || methods.iter().filter(|method| method.dynamics == base).count() != 1 {
            return fault(
                "relative_to",
                "list exactly two methods under `measure.method`, this one among them",
            );
        } else if settings.keeps_one_method {
            return fault("where", "a shift needs both methods; remove `method` here");
        }
    }
    // The tolerance is a distance along the axis, so it must suit the unit of the axis.
    let (low, high) = extent(grid.points.iter().map(|point| point.value(&axis)));
    let tolerance = settings.tolerance.unwrap_or(0.01f64.max(0.001 * (high - low)).min(0.25 * (high - low)));
    Ok(Box::new(Threshold { axis, at: given(settings.at, "at", "1")?, relative_to, tolerance }))
}

/// The most numbers of points for which a fit is tried.
const MOST_TRIALS: usize = 5;

/// The points of one method that lead to its zero, if they are enough.
fn branch<'a>(samples: &[Sample<'a>]) -> Result<Branch<'a>, NoFit> {
    let branch = Branch::of(usable(samples, LEAST_POINTS)?);
    let all: Vec<f64> = branch.flat.iter().chain(&branch.samples).map(|sample| sample.x).collect();
    let (found, far) = (branch.samples.len(), all[all.len() - 1]);
    if found < LEAST_POINTS {
        return Err(NoFit::ShortBranch { found, far, step: (far - all[all.len() - 2]) / 2.0 });
    }
    Ok(branch)
}

/// A zero or its shift, from the nearest points of each method.
struct FoundZero<'a> {
    bracket: Bracket,
    /// The points of each method, with the zeros of its forms. The method that is subtracted comes last.
    methods: Vec<(Branch<'a>, Vec<Zero>)>,
    /// The points of each that are used.
    count: usize,
}

impl<'a> FoundZero<'a> {
    /// Far points steady a fit but bend it, so as many are used as give the narrowest interval.
    fn of(methods: &[Vec<Sample<'a>>]) -> Result<Self, NoFit> {
        let branches = methods.iter().map(|samples| branch(samples)).collect::<Result<Vec<_>, _>>()?;
        let most = branches.iter().map(|branch| branch.samples.len()).min().unwrap_or(0);
        let least = most.min(LEAST_POINTS + 1);
        let trials = thinned(most - least + 1, MOST_TRIALS).into_iter().filter_map(|more| {
            let count = least + more;
            let zeros: Vec<_> =
                branches.iter().map(|branch| Zero::of_each_form(&branch.samples[..count])).collect();
            let bracket = match &zeros[..] {
                [own, base] => {
                    Bracket::of(&own.iter().filter_map(|zero| zero.less(base)).collect::<Vec<_>>())
                }
                _ => Bracket::of(&zeros[0]),
            }?;
            let is_near = |(branch, zeros): (&Branch, &Vec<Zero>)| {
                let (low, high) = extent(branch.samples.iter().chain(&branch.flat).map(|sample| sample.x));
                (like(zeros, &bracket.best).place.value - branch.samples[0].x).abs() <= high - low
            };
            branches.iter().zip(&zeros).all(is_near).then_some((bracket, zeros, count))
        });
        let width = |bracket: &Bracket| bracket.interval.1 - bracket.interval.0;
        let (bracket, zeros, count) =
            trials.min_by(|a, b| width(&a.0).total_cmp(&width(&b.0))).ok_or(NoFit::NoZero)?;
        Ok(Self { bracket, methods: branches.into_iter().zip(zeros).collect(), count })
    }

    /// Two places that would shorten the extrapolation.
    fn nearer(&self) -> [f64; 2] {
        let (branch, zeros) = &self.methods[0];
        let (zero, nearest) = (like(zeros, &self.bracket.best).place.value, branch.samples[0].x);
        if branch.crosses {
            let step = (branch.samples[1].x - zero).abs() / 4.0;
            return [zero - step, zero + step];
        }
        // They must fall short of the zero of each method, and of the flat side.
        let ends = self.methods.iter().flat_map(|(branch, zeros)| {
            let flat = branch.flat.iter().map(|sample| sample.x);
            flat.chain([like(zeros, &self.bracket.best).place.value])
        });
        let inwards = (nearest - branch.samples[1].x).signum();
        let gaps = ends.map(|end| inwards * (end - nearest)).filter(|&gap| gap > 0.0);
        let gap = inwards * extent(gaps).0.min(inwards * (zero - nearest));
        [0.5, 0.75].map(|share| nearest + share * gap)
    }

    fn grounds(&self) -> Extrapolation {
        let branches = || self.methods.iter().map(|(branch, _)| branch);
        let used = branches().flat_map(|branch| &branch.samples[..self.count]);
        let flat = branches().map(|branch| &branch.flat).max_by_key(|flat| flat.len());
        Extrapolation {
            used: used.map(|sample| sample.index).collect(),
            flat: flat.into_iter().flatten().map(|sample| sample.x).collect(),
            spread: self.bracket.spread.1 - self.bracket.spread.0,
            nearer: self.nearer(),
        }
    }
}

/// The one of `zeros` that has the form of `best`.
fn like<'z>(zeros: &'z [Zero], best: &Zero) -> &'z Zero {
    zeros.iter().find(|zero| zero.has_form_of(best)).unwrap_or(&zeros[0])
}

impl Threshold {
    /// The samples of each method. The one whose zero is subtracted comes last.
    fn split<'a>(&self, samples: &[Sample<'a>]) -> Vec<Vec<Sample<'a>>> {
        let is_base = |sample: &Sample| Some(sample.point.method.dynamics) == self.relative_to;
        let (base, own) = samples.iter().cloned().partition(is_base);
        std::iter::once(own).chain(self.relative_to.map(|_| base)).collect()
    }
}

impl Claim for Threshold {
    fn words(&self, samples: &[Sample]) -> String {
        let (axis, place) = (symbol(&self.axis), samples[0].evaluate(&self.at));
        let at = if place.is_finite() { significant(place, 4) } else { self.at.to_string() };
        match self.relative_to {
            Some(_) => format!("zero shifts by {at} in {axis}"),
            None => format!("vanishes at {axis} = {at}"),
        }
    }

    fn statistic(&self, _: &[Sample]) -> &'static str {
        if self.relative_to.is_some() { "shift" } else { "zero" }
    }

    fn second_axis(&self) -> Option<&str> {
        self.relative_to.map(|_| METHOD)
    }

    fn judge<'a>(&self, samples: &[Sample<'a>]) -> Result<Outcome<'a>, NoFit> {
        let methods = self.split(samples);
        let claimed = methods[0][0].evaluate(&self.at);
        if !claimed.is_finite() {
            return Err(NoFit::Undefined(format!("`{}`", self.at)));
        }
        let found = FoundZero::of(&methods)?;
        let Bracket { ref best, interval: (low, high), .. } = found.bracket;
        let (least, most) = (claimed - self.tolerance, claimed + self.tolerance);
        let verdict = if high < least || most < low {
            Verdict::Violated
        } else if least <= low && high <= most {
            Verdict::Holds
        } else {
            Verdict::Inconclusive
        };
        Ok(Outcome {
            estimate: [best.place.value, low, high],
            grounds: Grounds::Zero(found.grounds()),
            ..Outcome::new(verdict, &best.place, self.tolerance)
        })
    }

    fn draw(&self, samples: &[Sample], group: usize) -> Vec<Series> {
        let methods = self.split(samples);
        let (found, mut series, mut origin) = (FoundZero::of(&methods).ok(), Vec::new(), 0.0);
        for (k, own) in methods.iter().enumerate() {
            let fit = found.as_ref().map(|found| {
                let (branch, zeros) = &found.methods[k];
                (&branch.samples[..found.count], like(zeros, &found.bracket.best))
            });
            let window = extent(fit.map_or(&own[..], |(used, _)| used).iter().map(|sample| sample.x));
            let shown: Vec<_> = own.iter().map(|sample| sample.clone().within(window)).collect();
            let mut drawn = draw(&shown, group + k);
            drawn[0].label = self.relative_to.map(|_| own[0].point.label([METHOD]));
            series.extend(drawn);
            let Some((used, zero)) = fit else { continue };
            series.extend([
                Series::through(Role::Fit, Some(group + k), zero.curve(used)),
                Series::through(Role::Mark, None, [(zero.place.value, 0.0)]).labelled("extrapolated zero"),
            ]);
            if k > 0 {
                origin = zero.place.value;
            }
        }
        if found.is_some() {
            let claimed = origin + methods[0][0].evaluate(&self.at);
            let ends = extent(samples.iter().map(|sample| sample.estimate().value).chain([0.0]));
            let guide = <[f64; 2]>::from(ends).map(|y| (claimed, y));
            series.push(Series::through(Role::Guide, None, guide).labelled("claimed zero"));
        }
        series
    }

    fn adjust_axes(&self, plot: &mut Plot) {
        plot.x.scale = AxisScale::Linear;
    }
}
