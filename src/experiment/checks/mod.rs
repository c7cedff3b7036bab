//! An entry of `checks` → a claim, and the lines of the grid on which it is tested.

mod options;

use options::{Reader, choose};

use super::{
    spec::{CheckSpec, FigureSpec},
    value::{Formula, Scope, only_keys, required},
};
use crate::{
    dynamics::Dynamics,
    fault::{Checked, Fault, fault},
    grid::{Grid, METHOD, Point},
    quantity::Description,
    record::Style,
    text::exact,
    verdict::{Check, Claim, LEAST_POINTS},
};

/// `uniform` compares all pairs of points, and every check resamples all of them.
const MOST_POINTS: usize = 256;

/// The key of a kind of check, its own options, its default tolerance, and the points that it needs on a line.
type Kind = (&'static str, &'static [&'static str], f64, usize);

const KINDS: [Kind; 9] = [
    ("rate", &["in", "order", "versus", "towards", "tolerance", "window"], 0.1, LEAST_POINTS),
    ("uniform", &["in", "tolerance", "window"], 0.2, 2),
    ("bounded", &["in", "tolerance", "window"], 0.2, 2),
    ("at_least", &["in", "value", "window"], 0.0, 1),
    ("at_most", &["in", "value", "window"], 0.0, 1),
    ("envelope", &["tolerance"], 0.0, 1),
    ("crossover", &["in", "orders", "tolerance", "window"], 0.25, 4),
    ("cost", &["in", "order", "orders", "tolerance", "window"], 0.1, LEAST_POINTS),
    ("threshold", &["in", "at", "relative_to", "tolerance", "window"], 0.01, LEAST_POINTS),
];

pub fn style(spec: Option<&mut FigureSpec>, key: &str) -> Checked<Style> {
    let Some(FigureSpec { width, height, font_size, title, x_label, y_label }) = spec else {
        return Ok(Style::default());
    };
    let number = |formula: &mut Option<Formula>, name: &str, range| {
        formula
            .as_mut()
            .map(|formula| formula.number_in(&format!("{key}.{name}"), &Scope::new(), range))
            .transpose()
    };
    Ok(Style {
        width: number(width, "width", Style::LENGTHS)?,
        height: number(height, "height", Style::LENGTHS)?,
        font_size: number(font_size, "font_size", Style::FONT_SIZES)?,
        title: title.clone(),
        x_label: x_label.clone(),
        y_label: y_label.clone(),
    })
}

/// The grid has too few points for a check.
pub struct Shortage {
    pub fault: Fault,
    /// The points that it has.
    pub points: usize,
}

/// The check, unless the grid is too small for it.
pub fn plan(
    spec: &mut CheckSpec,
    key: &str,
    grid: &Grid,
    description: &Description,
    base: &Style,
) -> Checked<Result<Check, Shortage>> {
    let CheckSpec {
        rate,
        uniform,
        bounded,
        at_least,
        at_most,
        envelope,
        crossover,
        cost,
        threshold,
        expect,
        claim: words,
        figure,
    } = spec;
    let given = [rate, uniform, bounded, at_least, at_most, envelope, crossover, cost, threshold];
    let mut given =
        given.into_iter().zip(KINDS).filter_map(|(options, kind)| Some((options.as_mut()?, kind)));
    let (Some((options, (kind, own_options, default_tolerance, least))), None) = (given.next(), given.next())
    else {
        return fault(
            key,
            format!(
                "each entry of `checks` starts with a dash and has exactly one of: {}",
                KINDS.map(|kind| kind.0).join(", ")
            ),
        );
    };
    let mut methods: Vec<Dynamics> = grid.points.iter().map(|point| point.method).collect();
    methods.dedup();
    let reader = Reader {
        key: format!("{key}.{kind}"),
        grid,
        axes: grid.axes[1..].iter().map(|axis| axis.0.as_str()).collect(),
        methods,
    };
    only_keys(options, &reader.key, kind, &[own_options, &["of", "where"]].concat())?;

    if least > 1 || options.along.is_some() {
        let known = [&reader.axes[..], if kind == "bounded" { &["t"] } else { &[] }].concat();
        choose(
            required(&mut options.along, &reader.key("in"), "tau")?,
            &known,
            "parameter",
            &reader.key("in"),
        )?;
    }
    let along = options
        .along
        .clone()
        .or_else(|| (kind != "envelope").then(|| grid.main_axis().unwrap_or("N").into()));
    let axis = along.clone().unwrap_or_default();
    let default_tolerance = match kind {
        // This one is a distance along the axis, so it must suit the unit of the axis.
        "threshold" => {
            let (low, high) = crate::stats::extent(grid.points.iter().map(|point| point.value(&axis)));
            default_tolerance.max(0.001 * (high - low)).min(0.25 * (high - low))
        }
        _ => default_tolerance,
    };
    let mut check = Check {
        kind,
        claim: reader.claim(kind, options, &axis)?,
        along,
        of: 0,
        tolerance: options.tolerance.as_mut().map_or(Ok(default_tolerance), |formula| {
            formula.number_in(&reader.key("tolerance"), &Scope::new(), 0.0..=1e100)
        })?,
        window: reader.window(&mut options.window)?,
        lines: Vec::new(),
        expect: *expect,
        words: words.clone(),
        style: style(figure.as_mut(), &format!("{key}.figure"))?.over(base),
    };
    let known: Vec<&str> = if check.on_curves() {
        description.curves.iter().map(|c| c.0).collect()
    } else {
        description.readings.iter().map(|r| r.0).collect()
    };
    if check.on_curves()
        && (options.window.is_some() || !description.curves.iter().any(|curve| curve.1 || kind == "bounded"))
    {
        return fault(
            &reader.key,
            "this check takes no window, and needs a quantity with a curve over time: `moment` for `bounded`, `contraction_rate` or `w1_envelope` for `envelope`",
        );
    }
    if let Some(of) = &mut options.of {
        check.of = choose(of, &known, "reading", &reader.key("of"))?;
    }

    let keep = reader.filter(&mut options.only)?;
    let (spans, copies) = match &check.claim {
        Claim::Crossover([_, (other, _)]) => (vec![axis.as_str(), other], 1),
        Claim::Threshold { relative_to: Some(_), .. } => (vec![axis.as_str(), METHOD], 2),
        _ if check.on_curves() => (Vec::new(), 0),
        _ => (vec![axis.as_str()], 1),
    };
    let claimed = |point: &Point| !matches!(&check.claim, Claim::Cost(orders) if orders.iter().all(|order| order.0 != point.method));
    check.lines = grid.lines(&spans, |point| keep(point) && claimed(point));
    let shortage = |key, message, points| Ok(Err(Shortage { fault: Fault { key, message }, points }));
    if check.lines.is_empty() {
        return shortage(
            reader.key("where"),
            "no grid point has these values; choose values from the sweep".into(),
            0,
        );
    }
    for line in check.lines.iter().filter(|_| copies > 0) {
        let used = || {
            line.points
                .iter()
                .map(|&k| &grid.points[k])
                .filter(|point| (check.window.0..=check.window.1).contains(&point.value(&axis)))
        };
        let count = used().count() / copies;
        if count < least {
            let remedy = if options.window.is_some() {
                "widen the window, or sweep more values"
            } else {
                "sweep more values"
            };
            return shortage(
                reader.key.clone(),
                format!("`{kind}` needs at least {least} points along {axis}, but has {count}; {remedy}"),
                count,
            );
        } else if count > MOST_POINTS {
            return fault(
                &reader.key,
                format!("a check takes at most {MOST_POINTS} points on a line; sweep fewer values"),
            );
        }
        if let Claim::Rate { versus, .. } = &check.claim {
            let x = |point: &Point| {
                versus.as_ref().map_or(point.value(&axis), |formula| formula.value(&|name| point.value(name)))
            };
            let (low, high) = crate::stats::extent(used().map(x));
            if !(used().all(|point| x(point).is_finite()) && 0.0 < low && low < high) {
                return fault(
                    &reader.key,
                    format!(
                        "a power law needs positive values that vary, but these run from {} to {}; change the sweep, `window` or `versus`",
                        exact(low),
                        exact(high)
                    ),
                );
            }
        }
    }
    Ok(Ok(check))
}
