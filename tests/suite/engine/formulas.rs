//! Formulas: parsing, the interpreter, compiled code and enclosures.

use std::sync::Arc;

use proptest::prelude::*;
use random_batch::internals::*;

use super::testing::{assert_close, hard_arguments, seeded, ulps};

const NAMES: [&str; 4] = ["x", "y", "r", "tau"];

fn constant(text: &str) -> f64 {
    Expr::parse(text, &NAMES).unwrap().value(&|_| 3.0)
}

fn compiled(formulas: &[&str]) -> Arc<Program> {
    let formulas: Vec<_> = formulas.iter().map(|text| Expr::parse(text, &NAMES).unwrap()).collect();
    Arc::new(Program::compile(&formulas, 2, &|name, _| match name {
        "x" => Binding::Coordinate(0),
        "y" => Binding::Coordinate(1),
        "r" => Binding::Norm(2),
        _ => Binding::Constant(0.5),
    }))
}

fn at(program: &Arc<Program>, point: [f64; 2]) -> Vec<f64> {
    Machine::new(program).at(|c| point[c]).collect()
}

#[test]
fn precedence_follows_mathematics() {
    let cases =
        [("-x^2", -9.0), ("2^3^2", 512.0), ("2**-2", 0.25), ("8/2/2", 2.0), ("1-2-3", -4.0), ("2*-x", -6.0)];
    for (text, value) in
        cases.into_iter().chain([("1e2+.5", 100.5), ("max(1, min(x, 2))", 2.0), ("step(0)", 1.0)])
    {
        assert_eq!(constant(text), value, "{text}");
    }
}

#[test]
fn typeset_formulas_read_as_plain_ones() {
    for (typeset, plain) in [("−𝑥 − x³", "-x - x^3"), ("2⁻⁷ × τ", "2^-7 * tau"), ("TANH(X)·π", "tanh(x)*pi")]
    {
        assert_eq!(Expr::parse(typeset, &NAMES), Expr::parse(plain, &NAMES));
    }
}

#[test]
fn mistakes_are_named_with_their_remedy() {
    let deep = "(".repeat(100);
    let cases = [
        ("2x", "2*x"),
        ("0,5", "decimal comma"),
        ("tahn(x)", "did you mean `tanh`"),
        ("max(x", "quotes"),
        ("nan", "finite"),
        ("1e999", "too large"),
        ("1½", "digits"),
        ("|x|", "abs(x)"),
        ("2|x|", "abs(x)"),
        ("x = 1", "== to compare"),
        ("x > 0 and 1", "join comparisons"),
        ("0 < x < y < 1", "join them"),
        ("where(x, 1)", "three arguments"),
        ("atan2(x)", "two arguments"),
        ("x +", "ends too early"),
        (&deep, "nested"),
    ];
    for (text, remedy) in cases {
        let message = Expr::parse(text, &NAMES).unwrap_err();
        assert!(message.contains(remedy), "{text}: {message}");
    }
}

#[test]
fn components_share_one_norm_and_one_division() {
    let program = compiled(&["x / (1 + r^2)", "y / (1 + r^2)"]);
    assert_eq!(program.operations().filter(|name| name.starts_with("Div")).count(), 1);
    assert!(!program.operations().any(|name| name.contains("Sqrt")));
    assert_eq!(at(&program, [1.0, 2.0]), [1.0 / 6.0, 2.0 / 6.0]);
    assert_eq!(program.parity(), Some(&[Parity::Odd; 2][..]));
    assert_eq!(compiled(&["x + 1"]).parity(), None);
}

fn formulas(
    functions: &'static [&'static str],
    operators: &'static [&'static str],
) -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(&["x", "y", "r", "tau", "1", "2", "0.25"][..]).prop_map(String::from);
    leaf.prop_recursive(5, 24, 2, move |inner| {
        prop_oneof![
            (prop::sample::select(functions), inner.clone()).prop_map(|(f, a)| format!("{f}({a})")),
            (prop::sample::select(operators), inner.clone(), inner)
                .prop_map(|(op, a, b)| op.replace('A', &a).replace('B', &b)),
        ]
    })
}

const ALL_FUNCTIONS: &[&str] = &[
    "-", "exp", "log", "sqrt", "abs", "sign", "sin", "cos", "tanh", "step", "floor", "ceil", "log2", "log10",
    "log1p", "expm1", "cbrt", "tan", "asin", "acos", "atan", "sinh", "cosh", "erf",
];
const ALL_OPERATORS: &[&str] = &[
    "A+B",
    "(A-B)",
    "A*B",
    "(A/B)",
    "A^B",
    "(A)^3",
    "min(A,B)",
    "max(A,B)",
    "atan2(A,B)",
    "(A<B)",
    "(A==B)",
    "where(A>=1,B,A)",
    "where(A,B,0)",
];
/// Continuous operations that keep values moderate, so that rounding is not amplified.
const TAME_FUNCTIONS: &[&str] = &["-", "abs", "sin", "cos", "tanh"];
const TAME_OPERATORS: &[&str] = &[
    "(A+B)",
    "(A-B)",
    "A*sin(B)",
    "A/(1+(B)^2)",
    "log(1+abs(A))",
    "exp(-(A)^2)",
    "(1+abs(A))^-1.5",
    "(2+cos(A))^sin(B)",
    "min(A,B)",
    "max(A,B)",
];

proptest! {
    #![proptest_config(seeded(1024))]

    #[test]
    fn any_text_parses_or_gives_a_message(text in "[-+*/^(), .0-9xeτ²⁻a-z\\PC]{0,24}") {
        match Expr::parse(&text, &NAMES) {
            Ok(expr) => prop_assert_eq!(Expr::parse(&expr.to_string(), &NAMES), Ok(expr)),
            Err(message) => prop_assert!(message.starts_with("in `")),
        }
    }

    #[test]
    fn canonical_text_parses_to_the_same_formula(text in formulas(ALL_FUNCTIONS, ALL_OPERATORS)) {
        let expr = Expr::parse(&text, &NAMES).unwrap();
        prop_assert_eq!(Expr::parse(&expr.to_string(), &NAMES), Ok(expr));
    }

    #[test]
    fn programs_agree_with_scalar_arithmetic(
        texts in prop::collection::vec(formulas(TAME_FUNCTIONS, TAME_OPERATORS), 1..4), x in -2.0..2.0f64, y in -2.0..2.0f64
    ) {
        let program = compiled(&texts.iter().map(String::as_str).collect::<Vec<_>>());
        let name = |name: &str| match name { "x" => x, "y" => y, "r" => x.hypot(y), _ => 0.5 };
        for (text, got) in texts.iter().zip(at(&program, [x, y])) {
            let expected = Expr::parse(text, &NAMES).unwrap().value(&name);
            prop_assert!((got - expected).abs() <= 1e-11 * (1.0 + expected.abs()), "{got} against {expected}");
        }
    }

    #[test]
    fn enclosures_hold_every_value_and_difference_quotient(
        text in formulas(ALL_FUNCTIONS, ALL_OPERATORS), x in -3.0..3.0f64, y in -3.0..3.0f64, log_step in -2.0..0.5f64
    ) {
        let (program, step) = (compiled(&[&text]), 10f64.powf(log_step));
        let mut taylor = program.taylor().unwrap();
        taylor.expand(2, |c| [Interval::new(x, x + 2.0 * step), y.into()][c], |c| f64::from(c == 0).into());
        let [a, b, c] = [0.0, 1.0, 2.0].map(|k| at(&program, [x + k * step, y])[0]);
        // By the mean value theorem, a divided difference of order k is term k somewhere between its points.
        let quotients = [b, (c - a) / (2.0 * step), (a - 2.0 * b + c) / (2.0 * step * step)];
        let rounding = 1e-9 * (1.0 + a.abs() + b.abs() + c.abs());
        for (k, quotient) in quotients.into_iter().enumerate().filter(|_| rounding.is_finite()) {
            let Interval { low, high } = taylor.outputs(k).next().unwrap();
            prop_assert!(low - rounding <= quotient && quotient <= high + rounding, "term {k}: {quotient} in {low}..{high}");
        }
    }

    #[test]
    fn a_proved_parity_holds_to_the_bit(text in formulas(ALL_FUNCTIONS, ALL_OPERATORS), x in -2.0..2.0f64, y in -2.0..2.0f64) {
        let program = compiled(&[&text]);
        let (here, opposite) = (at(&program, [x, y])[0], at(&program, [-x, -y])[0]);
        if let (Some(parity), true) = (program.parity(), here.is_finite()) {
            prop_assert_eq!(opposite, if parity[0] == Parity::Odd { -here } else { here });
        }
    }
}

#[test]
fn piecewise_functions_take_their_documented_values() {
    let program = compiled(&["sign(x)", "step(x)", "floor(y)", "ceil(y)", "min(log(y), 0)"]);
    assert_eq!(at(&program, [0.0, 1.5]), [0.0, 1.0, 1.0, 2.0, 0.0]);
    let values = at(&program, [-3.0, -1.5]);
    assert_eq!(values[..4], [-1.0, 0.0, -2.0, -1.0]);
    assert!(values[4].is_nan());
}

#[test]
fn taylor_terms_at_a_point_are_those_of_the_known_series() {
    let series = [
        ("exp(2 * x)", [1.0, 2.0, 2.0, 4.0 / 3.0, 2.0 / 3.0]),
        ("log(1 + x)", [0.0, 1.0, -0.5, 1.0 / 3.0, -0.25]),
        ("sqrt(1 + x)", [1.0, 0.5, -0.125, 0.0625, -5.0 / 128.0]),
        ("sin(x) + cos(x)", [1.0, 1.0, -0.5, -1.0 / 6.0, 1.0 / 24.0]),
        ("tanh(x)", [0.0, 1.0, 0.0, -1.0 / 3.0, 0.0]),
        ("x / (1 + r^2)", [0.0, 1.0, 0.0, -1.0, 0.0]),
        ("(1 + x)^(1 + x)", [1.0, 1.0, 1.0, 0.5, 1.0 / 3.0]),
        ("tan(x)", [0.0, 1.0, 0.0, 1.0 / 3.0, 0.0]),
        ("asin(x) + 2 * atan(x)", [0.0, 3.0, 0.0, -0.5, 0.0]),
        ("acos(x) - atan2(1, x) + atan2(x, 1)", [0.0, 1.0, 0.0, -5.0 / 6.0, 0.0]),
        ("2 * sinh(x) + cosh(x) - expm1(x)", [1.0, 1.0, 0.0, 1.0 / 6.0, 0.0]),
        ("log1p(x) + log(2) * log2(1 + x) + log(10) * log10(1 + x)", [0.0, 3.0, -1.5, 1.0, -0.75]),
        ("cbrt(3 * x - 1)", [-1.0, 1.0, 1.0, 5.0 / 3.0, 10.0 / 3.0]),
        ("sqrt(pi) * erf(x)", [0.0, 2.0, 0.0, -2.0 / 3.0, 0.0]),
        ("where(x > 1, log(x - 1), x^2)", [0.0, 0.0, 1.0, 0.0, 0.0]),
        ("abs(x - 1) * step(2 - r)", [1.0, -1.0, 0.0, 0.0, 0.0]),
    ];
    for (text, terms) in series {
        let mut taylor = compiled(&[text]).taylor().unwrap();
        taylor.expand(4, |_| Interval::ZERO, |c| f64::from(c == 0).into());
        for (k, term) in terms.into_iter().enumerate() {
            let found = taylor.outputs(k).next().unwrap();
            assert!(found.contains(term) && found.width() < 1e-12, "{text}, term {k}: {found:?}");
        }
    }
}

#[test]
fn the_lengths_of_a_formula_follow_its_units_and_offsets() {
    let cases = [
        ("x / (1 + (x / 1e-9)^2)", 1e-9, 1e-9),
        ("x / (1e12 + r^2)", 1e6, 1e6),
        ("100 - x + 3 * tanh(x - 100)", 1.0, 100.0),
        ("x - x^3 / 16", 4.0, 4.0),
    ];
    for (text, least, greatest) in cases {
        let found = compiled(&[text]).lengths().unwrap();
        assert_close(found.0, least, 1e-9);
        assert_close(found.1, greatest, 1e-9);
    }
    assert_eq!(compiled(&["-3 * x"]).lengths(), None);
}

#[test]
fn derivatives_agree_with_taylor_arithmetic_and_with_differences() {
    let formulas = [
        "exp(-x * y) / (1 + x^2) - log(r)",
        "sqrt(r) * tanh(y - x) + abs(sin(x - 2 * y))",
        "cos(x * y)^2 + x^1.3 + y^x + 2^y",
        "log2(x) * log10(y) + log1p(x * y) + expm1(x - y) + cbrt(x - y) + tan(x * y) + atan2(y, 1 - x)",
        "asin(x / 2) * acos(y / 2) + atan(x * y) + sinh(x) * cosh(y) + erf(x - y) + where(x > y, sqrt(x - y), x * y)",
        "max(x^2, y) - min(x, 3 * y) + step(x) * floor(y) - y^-2",
    ];
    for (formula, point) in
        formulas.into_iter().flat_map(|formula| [[0.7, 1.3], [1.9, 0.4]].map(|point| (formula, point)))
    {
        let program = compiled(&[formula; 2]);
        let evaluated = Arc::clone(&program);
        let code = Program::from_code(
            2,
            2,
            Arc::new(move |x, value| value.copy_from_slice(&at(&evaluated, [x[0], x[1]]))),
        );
        let [exact, differenced] = [&*program, &code].map(|program| at(&program.own_slopes(1.0), point));
        let mut taylor = program.taylor().unwrap();
        for c in 0..2 {
            taylor.expand(1, |k| point[k].into(), |k| f64::from(k == c).into());
            assert_close(exact[c], taylor.outputs(1).next().unwrap().middle(), 1e-12);
            assert_close(differenced[c], exact[c], 1e-7);
        }
    }
}

#[test]
fn a_jump_is_where_scalar_arithmetic_puts_it() {
    let formulas = [
        "floor(x / 49)",
        "ceil(x / y) + 1 / y",
        "step(x / 49 - 1) + step(1 - 0.1 * y)",
        "sign(0.1 * x - y)",
        "floor(2^x / 8)",
        "sqrt(abs(x) / 49 - floor(abs(x) / 49))",
    ];
    for text in formulas {
        let (program, expr) = (compiled(&[text]), Expr::parse(text, &NAMES).unwrap());
        let moved = Arc::new(
            program.substituted(2, vec![Substitution::Shifted(0, 0.0), Substitution::Shifted(1, 0.0)]),
        );
        for point in [[49.0, 49.0], [98.0, 10.0], [10.0, 1.0], [3.0, 3.0], [-49.0, 7.0], [15.0, 5.0]] {
            let expected = expr.value(&|name| point[usize::from(name == "y")]);
            assert_eq!([at(&program, point)[0], at(&moved, point)[0]], [expected; 2], "{text} at {point:?}");
        }
    }
    assert_eq!(at(&compiled(&["floor(x / 49)"]), [49.0, 0.0]), [1.0]);
}

#[test]
fn every_function_has_its_known_values_under_every_spelling() {
    use std::f64::consts::{E, PI};
    // x is 3.
    let cases = [
        ("ln(e^x) + np.log(numpy.e)", 4.0),
        ("log2(x + 5) + log10(x + 997)", 6.0),
        ("log1p(x * 1e-20) + expm1(x * 1e-20)", 6e-20),
        ("pow(x, 2) + np.power(e, x - 2)", 9.0 + E),
        ("cbrt(-5 - x)", -2.0),
        ("tan(math.pi / x)^2", 3.0),
        ("asin(x / 6) + arcsin(x / 3) + acos(x / 6) + arccos(-x / 3)", 2.0 * PI),
        ("atan(x / 3) + np.arctan(sqrt(x))", 7.0 * PI / 12.0),
        ("atan2(x, -x) + arctan2(0, -x)", 1.75 * PI),
        ("sinh(log(x)) + 2 * cosh(log(x))", 14.0 / 3.0),
        ("erf(x / 3)", 0.842_700_792_949_714_9),
        ("np.maximum(absolute(-x), minimum(1, fabs(x)))", 3.0),
        ("(x < 3) + 2 * (x <= 3) + 4 * (x == 3) + 8 * (x != 3) + 16 * (x ≥ 3) + 32 * (x > 3)", 22.0),
        ("(4 > x > 2) + 2 * (1 < x < 2) + 4 * (x < 0 or x > 1 and x < 5) + 8 * ((x > 0) & (x < 1))", 5.0),
        ("where(x - 3, sin(x - 3) / (x - 3), 1) + np.where(x < 0, sqrt(-x), 2)", 3.0),
    ];
    for (text, value) in cases {
        assert_close(constant(text), value, 1e-14);
        assert_close(at(&compiled(&[text]), [3.0, 0.0])[0], value, 1e-14);
    }
}

#[test]
fn where_ignores_its_unused_branch_but_not_a_condition_that_is_no_number() {
    let program = compiled(&["where(r > 0, -x / r, 0)", "where(r == 0, 0, -y / r)"]);
    assert_eq!((at(&program, [0.0, 0.0]), at(&program, [0.0, 2.0])), (vec![0.0; 2], vec![0.0, -1.0]));
    assert_eq!(program.parity(), Some(&[Parity::Odd; 2][..]));
    assert!(at(&compiled(&["where(log(x) > 0, 1, 0)"]), [-1.0, 0.0])[0].is_nan());
}

#[test]
fn a_constant_wins_over_the_name_of_a_newer_function_or_number() {
    let value = |text: &str, name: &str| Expr::parse(text, &[name]).unwrap().value(&|_| 0.0);
    assert_eq!([value("e", "e"), value("e", "E"), value("erf + erf(erf)", "erf")], [0.0; 3]);
    assert_eq!(value(&Expr::parse("np.e", &["e"]).unwrap().to_string(), "e"), std::f64::consts::E);
    assert!(is_reserved("max") && !is_reserved("pow") && !is_reserved("ln"));
}

#[test]
fn no_hint_names_another_function() {
    for name in ["asinh", "arctanh", "erfc", "sinc", "coth", "cot", "exp2", "log3", "sqr", "fmin", "mix"] {
        assert!(!Expr::parse(&format!("{name}(x)"), &NAMES).unwrap_err().contains("did you mean"), "{name}");
    }
}

/// Each output at `points`, with 0.5 times the first coordinate added if asked: by machine code, and by the interpreter.
fn compiled_and_interpreted(program: &Arc<Program>, points: &Particles, is_added: bool) -> [Particles; 2] {
    assert!(program.map().is_some(), "the interpreter would be compared with itself");
    let mut results = [(); 2].map(|()| Particles::zeros(points.count(), program.outputs()));
    for out in &mut results {
        (0..program.outputs()).for_each(|c| out.column_mut(c).copy_from_slice(points.column(0)));
    }
    let (mut machine, [compiled, interpreted]) = (Machine::new(program), &mut results);
    if is_added {
        machine.add_to(points.all(), 0.5, &mut compiled.all_columns_mut());
    } else {
        machine.evaluate(points.all(), &mut compiled.all_columns_mut());
    }
    machine.interpret(points.all(), is_added.then_some(0.5), &mut interpreted.all_columns_mut());
    results
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    #[cfg_attr(not(machine_has = "machine_code"), ignore = "needs AVX2 and executable memory")]
    fn compiled_maps_equal_interpreted_ones(
        texts in prop::collection::vec(formulas(&["-", "abs", "tanh", "sign"], &["(A+B)", "(A-B)", "A*tanh(B)", "A/(1+(B)^2)", "exp(-(A)^2)", "min(A,B)"]), 1..4),
        count in 1..100usize,
        is_added: bool,
    ) {
        let program = compiled(&texts.iter().map(String::as_str).collect::<Vec<_>>());
        let mut points = Particles::zeros(count, 2);
        for (c, i) in (0..2).flat_map(|c| (0..count).map(move |i| (c, i))) {
            points.column_mut(c)[i] = 2.0 * (1.0 + (i + 100 * c) as f64).sin();
        }
        let [compiled, interpreted] = compiled_and_interpreted(&program, &points, is_added);
        for c in 0..texts.len() {
            let mut both = compiled.column(c).iter().zip(interpreted.column(c));
            prop_assert!(both.all(|(a, b)| (a - b).abs() <= 1e-11 * (1.0 + b.abs())));
        }
    }
}

#[test]
#[cfg_attr(not(machine_has = "machine_code"), ignore = "needs AVX2 and executable memory")]
fn arguments_that_compiled_code_does_not_take_are_interpreted_and_leave_the_others_alone() {
    let program = compiled(&["abs(x)^0.3 + cos(x)", "where(x > 0, log(x), 1)", "(x - 4)^(x - x + 3)"]);
    let mut points = Particles::zeros(75, 2);
    points.column_mut(0).iter_mut().zip(0..).for_each(|(x, k)| *x = f64::from(k) / 7.0 - 3.01);
    for is_added in [false, true] {
        let [usual, _] = compiled_and_interpreted(&program, &points, is_added);
        let mut unusual = points.clone();
        (unusual.column_mut(0)[40], unusual.column_mut(0)[74]) = (0.0, 1e-310);
        let [compiled, interpreted] = compiled_and_interpreted(&program, &unusual, is_added);
        for (c, i) in (0..3).flat_map(|c| (0..75).map(move |i| (c, i))) {
            let (got, expected) = (compiled.column(c)[i], interpreted.column(c)[i]);
            assert!((got - expected).abs() <= 1e-13 * (1.0 + expected.abs()), "{c}, {i}: {got}");
            assert!(i == 40 || i == 74 || got == usual.column(c)[i]);
        }
    }
}

/// The function of one variable at each of `arguments`, from the compiled sum of a row with one source at 0.
fn from_a_row(text: &str, arguments: &[f64]) -> Option<Vec<f64>> {
    let program = Program::compile(&[Expr::parse(text, &NAMES).unwrap()], 1, &|_, _| Binding::Coordinate(0));
    let mut row = program.row_sum()?.clone();
    let value = |&x: &f64| {
        let mut sum = [Lanes::default()];
        assert!(x.abs() <= row.reach());
        row.add(&[Lanes([x; WIDTH])], &mut sum, &[Lanes::default()], &mut [Lanes::default()]);
        sum[0].0[WIDTH - 1]
    };
    Some(arguments.iter().map(value).collect())
}

#[test]
#[cfg_attr(not(machine_has = "machine_code"), ignore = "needs AVX2 and executable memory")]
fn compiled_functions_meet_the_stated_ulp() {
    let mut any = hard_arguments();
    any.extend((0..4000).map(|k| 1e6 * 1.003f64.powi(k)));
    let mut points = Particles::zeros(any.len(), 2);
    points.column_mut(0).copy_from_slice(&any);
    let of_any = [
        ("exp(x)", libm::exp as fn(f64) -> f64, 2.0),
        ("tanh(x)", libm::tanh, 4.0),
        ("sin(x)", libm::sin, 3.0),
        ("cos(x)", libm::cos, 3.0),
        ("log(x)", libm::log, 2.0),
        ("x^0.25", |x| libm::pow(x, 0.25), 2.0),
        ("x^0.01", |x| libm::pow(x, 0.01), 2.0 + 4.0 * 7.5),
    ];
    for (text, scalar, bound) in of_any {
        let [values, _] = compiled_and_interpreted(&compiled(&[text]), &points, false);
        for (&x, &value) in any.iter().zip(values.column(0)) {
            assert!(ulps(value, scalar(x)) <= bound, "{text} at {x:e} is {value:e}");
        }
    }
    let mut within: Vec<f64> = any.into_iter().filter(|x| x.abs() < 1e8).collect();
    within.extend([1e8, -3e8, 411_557_987.0]);
    let limited = [
        ("sin(x)", libm::sin as fn(f64) -> f64, 3.0),
        ("cos(x)", libm::cos, 3.0),
        ("log(0.5 + abs(x))", |x| (0.5 + x.abs()).ln(), 2.0),
        ("(1 + abs(x))^-0.3", |x| (1.0 + x.abs()).powf(-0.3), 2.0 + 4.0 * 6.0),
    ];
    for (text, scalar, bound) in limited {
        let values = from_a_row(text, &within).expect(text);
        for (&x, value) in within.iter().zip(values) {
            assert!(ulps(value, scalar(x)) <= bound, "{text} at {x:e} is {value:e}");
        }
    }
    // Their code would be wrong for some of these arguments.
    assert!(["log(abs(x))", "abs(x)^0.3", "sin(x^2)"].iter().all(|text| from_a_row(text, &[]).is_none()));
}

#[test]
#[cfg_attr(not(machine_has = "machine_code"), ignore = "needs AVX2 and executable memory")]
fn a_compiled_wave_never_passes_its_crest() {
    let near_crests: Vec<f64> = (0..4)
        .flat_map(|quarter| {
            (-2000..2000)
                .map(move |k| f64::from(quarter) * std::f64::consts::FRAC_PI_2 + f64::from(k) * 1e-11)
        })
        .collect();
    for text in ["sin(x)", "cos(x)"] {
        assert!(from_a_row(text, &near_crests).expect(text).iter().all(|value| value.abs() <= 1.0), "{text}");
    }
    // The last digit of the cosine decides this one, so it is left to the interpreter.
    assert!(from_a_row("step(cos(x) - 1)", &[]).is_none());
}

#[test]
fn code_is_called_once_for_each_of_a_few_points() {
    let calls = std::sync::Arc::new(std::sync::Mutex::new(Vec::new()));
    let seen = calls.clone();
    let code = move |point: &[f64], value: &mut [f64]| {
        seen.lock().unwrap().push(point.to_vec());
        value[0] = point[0] * point[1];
    };
    let mut machine = Machine::new(&Program::from_code(2, 1, std::sync::Arc::new(code)).into());
    let points = [[2.0, 3.0], [5.0, 7.0]];
    assert_eq!(machine.at_few(2, |k, c| points[k][c])[0].0[..2], [6.0, 35.0]);
    assert_eq!(*calls.lock().unwrap(), points);
}
