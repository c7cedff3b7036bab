//! One case, with everything inherited → its grid, its ensembles and its checks.

use std::sync::Arc;

use indexmap::IndexMap;

use super::{
    checks::{self, Shortage},
    measure,
    model::{self, Surroundings},
    spec::{CaseSpec, MeasureSpec, NumericsSpec},
    sweep::{Combination, Expansion, steps},
    value::{Checked, Formula, Scope, fault, required},
};
use crate::{
    grid::{Grid, METHOD, Point},
    measure::{Ensemble, Member, Numerics, common_steps},
    model::Summation,
    noise::Key,
    record::Style,
    text::significant,
    theory::Hypothesis,
    verdict::{Check, LEAST_REPLICAS},
};

const MOST_REPLICAS: u64 = 1_000_000_000;
const MOST_BYTES: f64 = (64u64 << 30) as f64;
/// Decades on one core.
const MOST_PARTICLE_STEPS: f64 = 1e18;
/// A quick run takes this share of the replicas.
const QUICK_SHARE: u64 = 16;
/// Step sizes share a Brownian path while their common grid is at most this much finer than the finest.
const MOST_REFINEMENT: u64 = 8;

/// A case, ready to run.
pub struct Case {
    /// Its name in the file; `main` in a file without cases.
    pub name: String,
    /// What it shows, in the user's words.
    pub claim: Option<String>,
    /// The model in one line.
    pub equation: String,
    /// Its points.
    pub grid: Grid,
    /// The simulations that measure them.
    pub ensembles: Vec<Ensemble>,
    /// Its claims.
    pub checks: Vec<Check>,
    /// The hypotheses of the statement under test.
    pub needs: Vec<Hypothesis>,
    /// The user's choices for its figures.
    pub style: Style,
}

/// What all cases of a file share.
pub struct Context<'a> {
    pub seed: u64,
    pub quick: bool,
    /// The grid points that the file may still have.
    pub room: usize,
    /// Whether the command line changed the sweep. A check along an axis that it pinned is then skipped.
    pub sweep_overridden: bool,
    pub warnings: Vec<String>,
    pub around: Surroundings<'a>,
}

fn numerics(spec: &mut NumericsSpec, scope: &Scope) -> Checked<Numerics> {
    let substeps = spec
        .substeps
        .as_mut()
        .map_or(Ok(2), |formula| formula.whole("numerics.substeps", scope, 2..=4096))?;
    if substeps % 2 == 1 {
        return fault(
            "numerics.substeps",
            "it must be even, since the reference is also run at half resolution",
        );
    }
    let horizon = scope["T"];
    let burn_in = spec.burn_in.as_mut().map_or(Ok(horizon), |formula| {
        formula.number_in("numerics.burn_in", scope, 0.0..=1000.0 * horizon)
    })?;
    Ok(Numerics { summation: spec.summation.unwrap_or_default(), substeps, burn_in })
}

impl Case {
    /// Validates `spec` and leaves it in canonical form. `own_measure` is the part that was not inherited.
    pub(super) fn new(
        name: &str,
        spec: &mut CaseSpec,
        own_measure: &MeasureSpec,
        context: &mut Context,
    ) -> Checked<Self> {
        let model_spec = required(
            &mut spec.model,
            "model",
            "{drift: -x, interaction: -z, sigma: 1, initial: {point: 0}}",
        )?;
        let measure_spec = required(
            &mut spec.measure,
            "measure",
            "{quantity: strong_error, method: discrete_rb_ips, against: ips}",
        )?;
        let dynamics = measure::settle(measure_spec, own_measure)?;
        let methods = measure_spec.method.clone().map(|methods| methods.0).unwrap_or_default();
        let sweep_spec = required(&mut spec.sweep, "sweep", "{N: 32, p: 2, tau: 2^-5, T: 1}")?;
        let sweep =
            Expansion::new(sweep_spec, model_spec, &dynamics, context.room / methods.len(), context.quick)?;
        let swept: Vec<&str> = sweep.axes.iter().map(|axis| axis.0.as_str()).collect();

        let mut grid =
            Grid { axes: [&[(METHOD.into(), methods.len())], &sweep.axes[..]].concat(), points: Vec::new() };
        let mut ensembles: Vec<Ensemble> = Vec::new();
        let mut models = IndexMap::new();
        for Combination { scope, place } in &sweep.combinations {
            let without = |names: &[&str]| -> Scope {
                scope
                    .iter()
                    .filter(|entry| !names.contains(&entry.0.as_str()))
                    .map(|(k, v)| (k.clone(), *v))
                    .collect()
            };
            let model_place = &place[..sweep.model_axes];
            if !models.contains_key(model_place) {
                let constants = without(&["N", "tau", "p", "T"]);
                let model = model::build(model_spec, &constants, &mut context.around)?;
                let built = measure::build(measure_spec, model.dimension, &constants, &mut context.around)?;
                models.insert(model_place, (Arc::new(model), built));
            }
            let (model, built) = &models[model_place];
            let (n, horizon, steps) = (scope["N"] as usize, scope["T"], steps(scope)?);
            built.admit(&model.initial, n, scope["tau"], horizon)?;
            let shared_scope = without(&["tau", "p"]);
            let mut replicas = required(&mut spec.replicas, "replicas", "400")?.whole(
                "replicas",
                &shared_scope,
                1..=MOST_REPLICAS,
            )?;
            if context.quick {
                replicas = (replicas / QUICK_SHARE).max(LEAST_REPLICAS).min(replicas);
            }

            let fits = |ensemble: &Ensemble| {
                let all = || ensemble.members.iter().map(|member| member.steps).chain([steps]);
                (ensemble.n, ensemble.horizon) == (n, horizon)
                    && Arc::ptr_eq(&ensemble.model, model)
                    && all().fold(1, common_steps) <= MOST_REFINEMENT * all().max().unwrap_or(steps)
            };
            let index = ensembles.iter().position(fits).unwrap_or(ensembles.len());
            if index == ensembles.len() {
                // Ensembles of one case differ in one of these, so their replicas are independent.
                let labels = swept[..sweep.model_axes].iter().map(|name| scope[*name].to_bits()).chain([
                    n as u64,
                    horizon.to_bits(),
                    steps,
                ]);
                ensembles.push(Ensemble {
                    model: Arc::clone(model),
                    quantity: Arc::clone(&built.quantity),
                    quantity_identity: built.identity.clone(),
                    n,
                    horizon,
                    replicas,
                    members: Vec::new(),
                    labels: Vec::new(),
                    numerics: numerics(
                        spec.numerics.as_mut().unwrap_or(&mut NumericsSpec::default()),
                        &shared_scope,
                    )?,
                    key: labels.fold(Key::new(context.seed), Key::branch),
                });
            }
            for (m, &method) in methods.iter().enumerate() {
                let ensemble = &mut ensembles[index];
                let point = Point {
                    method,
                    values: scope.clone(),
                    place: [&[m], &place[..]].concat(),
                    member: (index, ensemble.members.len()),
                    replicas,
                };
                ensemble.members.push(Member { method, p: scope.get("p").map(|&p| p as usize), steps });
                let values =
                    swept.iter().map(|name| format!("{name} = {}", crate::text::exact(scope[*name])));
                ensemble.labels.push(values.collect::<Vec<_>>().join(", "));
                grid.points.push(point);
            }
        }
        context.room -= grid.points.len();
        grid.points.sort_by_key(|point| point.place[0]);
        ensembles.iter().try_for_each(within_limits)?;
        if ensembles[0].numerics.summation == Summation::Fast && !ensembles[0].model.has_fast_sum() {
            return fault(
                "numerics.summation",
                "`fast` needs d = 1 and a smooth K, finite at 0; use `auto` or `direct`",
            );
        }

        let description = ensembles[0].quantity.describe();
        let style = checks::style(spec.figure.as_mut(), "figure")?;
        let mut planned = Vec::new();
        for (k, check) in spec.checks.iter_mut().flatten().enumerate() {
            match checks::plan(check, &format!("checks.{k}"), &grid, &description, &style)? {
                Ok(check) => planned.push(check),
                Err(Shortage { fault, points })
                    if sweep.cut_short || (context.sweep_overridden && points <= 1) =>
                {
                    context
                        .warnings
                        .push(format!("skipping {} of case {name}: {}", fault.key, fault.message));
                }
                Err(shortage) => return Err(shortage.fault),
            }
        }
        Ok(Self {
            name: name.into(),
            claim: spec.claim.clone(),
            equation: model::equation(model_spec, &|name| swept.contains(&name)),
            needs: spec.hypotheses.as_ref().map_or(description.hypotheses.into(), |listed| listed.0.clone()),
            grid,
            ensembles,
            checks: planned,
            style,
        })
    }
}

fn within_limits(ensemble: &Ensemble) -> Checked<()> {
    let (working, recorded) = ensemble.bytes(ensemble.numerics.substeps);
    let steps = ensemble.members.iter().map(|member| member.steps).max().unwrap_or(1);
    if working + recorded > MOST_BYTES {
        let size = significant((working + recorded) / f64::from(1 << 30), 3);
        fault(
            "sweep.N",
            format!(
                "N = {} needs about {size} GiB of memory, past the limit of 64 GiB; choose a smaller N or a smaller grid",
                ensemble.n
            ),
        )
    } else if ensemble.n as f64 * steps as f64 * ensemble.replicas as f64 > MOST_PARTICLE_STEPS {
        fault(
            "replicas",
            "N × steps × replicas is past the limit of 1e18, which is decades of computing; choose less",
        )
    } else {
        Ok(())
    }
}

/// What `rbm simulate` needs of a file that only describes a system.
pub(super) fn fill_for_simulation(spec: &mut CaseSpec) {
    use crate::dynamics::Dynamics::{DiscreteIps, DiscreteRbIps};
    let default =
        if spec.sweep.as_ref().is_some_and(|sweep| sweep.p.is_some()) { DiscreteRbIps } else { DiscreteIps };
    let method =
        spec.measure.take().and_then(|measure| measure.method?.0.first().copied()).unwrap_or(default);
    let (quantity, method) =
        (Some(super::spec::QuantityName::Moment), Some(super::value::Several(vec![method])));
    spec.measure = Some(MeasureSpec { quantity, method, ..MeasureSpec::default() });
    (spec.replicas, spec.checks) = (Some(Formula("1".into())), None);
    if let Some(sweep) = &mut spec.sweep {
        let lists = [&mut sweep.sigma, &mut sweep.n, &mut sweep.tau, &mut sweep.p, &mut sweep.horizon]
            .into_iter()
            .flatten();
        lists
            .chain(sweep.constants.iter_mut().flat_map(IndexMap::values_mut))
            .for_each(|values| values.0.truncate(1));
    }
}
