//! Formulas: how they are read, their derivatives, and their bounds.

use layerpot_geometry::*;
use proptest::prelude::*;

#[test]
fn formulas_follow_the_usual_precedence() {
    let cases = [
        ("-x^2", -9.0),
        ("2^-1*x", 1.5),
        ("2**x**2/64", 8.0),
        ("x - 1 - 1", 1.0),
        ("12/x/2", 2.0),
        ("(-x)^3", -27.0),
        ("COS(pi*X) + 1e+1", 9.0),
        ("x^0.5*sqrt(x)", 3.0),
    ];
    for (text, value) in cases {
        assert!(
            (Formula::of_position(text).unwrap().sample(3.0 * Vec3::x()).value - value).abs()
                < 1e-13,
            "{text}"
        );
    }
}

#[test]
fn a_typo_is_pointed_at() {
    let deep = "(".repeat(300);
    let cases = [
        ("x^2 + sinn(y)", 7, "unknown"),
        ("x 2", 3, "write *"),
        ("1/2x", 4, "ambiguous"),
        ("x/2(y + 1)", 4, "ambiguous"),
        ("9/4 y^2", 5, "ambiguous"),
        ("1/x²y", 5, "ambiguous"),
        ("e^2x", 4, "ambiguous"),
        ("x^yz", 4, "ambiguous"),
        ("|2|x| - 1|", 4, "two ways"),
        ("x[0]^2", 2, "index"),
        ("x(1)^2", 2, "index"),
        ("x2 + y2", 1, "x^2"),
        ("2e + x", 1, "exponent"),
        ("ArcTan[x, y]", 1, "atan2(y, x)"),
        ("sqrt(0,5)", 1, "point"),
        ("sin^-1(x)", 4, "parentheses"),
        ("(x]", 3, "')'"),
        ("x*(y", 3, "never closed"),
        ("x = 1", 3, "one expression"),
        ("x +", 4, "ends"),
        ("1.2.3", 1, "number"),
        ("nx", 1, "unknown"),
        (&deep, 201, "nested"),
    ];
    for (text, place, cause) in cases {
        let message = Formula::of_position(text).unwrap_err().to_string();
        assert!(
            message.contains(&format!("character {place}:")) && message.contains(cause),
            "{message}"
        );
    }
}

const POINT: Vec3 = Vec3::new(0.3, -0.7, 1.9);

/// Formulas as people write them, each with its plain form.
const SPELLINGS: [(&str, &str); 19] = [
    ("2x + 3 y - 2(x+1)", "2*x + 3*y - 2*(x + 1)"),
    ("(x+1)(y-1) + x(z+2) + (1/2)x", "(x + 1)*(y - 1) + x*(z + 2) + x/2"),
    ("2xy + xyz - 3x^2y^3 + x y/2", "2*x*y + x*y*z - 3*x^2*y^3 + x*y/2"),
    ("x² + y³z⁻¹ − z¹⁰", "x^2 + y^3/z - z^10"),
    ("2πx × y·z ÷ 4", "2*pi*x*y*z/4"),
    ("x.^2 + 0.5.*y.*z - x./z + 2.^x", "x^2 + 0.5*y*z - x/z + 2^x"),
    ("np.sqrt(z) + math.sin(np.pi*x) + numpy.arccos(x)", "sqrt(z) + sin(pi*x) + acos(x)"),
    ("Sqrt[z] + ArcTan[y] + Sin[Pi x]^2 + E^x", "sqrt(z) + atan(y) + sin(pi*x)^2 + exp(x)"),
    ("|y| + 2|x - z| + ||y| - 1| + |x||y|", "abs(y) + 2*abs(x - z) + abs(abs(y) - 1) + abs(x*y)"),
    ("e^x + 2e^(2y)z + 2e-1 + 2exp(x) + 1e−2", "3*exp(x) + 2*exp(2*y)*z + 0.21"),
    ("pow(x, 2.5) + pow(y, 3) + np.power(z, x)", "x^2.5 + y^3 + z^x"),
    ("hypot(x, y) + hypot(x, y, z)", "sqrt(x^2 + y^2) + sqrt(x^2 + y^2 + z^2)"),
    ("atan2(y, x) + np.arctan2(x, y)", "atan(y/x) + atan(x/y) + pi"),
    ("cbrt(y) + √(z)", "-(-y)^(1/3) + z^0.5"),
    ("sin²(x) + cos^2(y)", "sin(x)^2 + cos(y)^2"),
    ("[x + y]^{2}", "(x + y)^2"),
    ("xsin(y)cos(z)", "x*sin(y)*cos(z)"),
    ("log10(z) + log2(z)", "log(z)/log(10) + log(z)/log(2)"),
    ("-2x^2", "0 - 2*x*x"),
];

#[test]
fn every_usual_spelling_means_what_the_plain_one_does() {
    for (written, plain) in SPELLINGS {
        let [found, right] = [written, plain].map(|text| {
            Formula::of_position(text).unwrap_or_else(|error| panic!("{error}")).sample(POINT)
        });
        assert!((found.value - right.value).abs() < 1e-12, "{written}");
        assert!((found.gradient - right.gradient).norm() < 1e-11, "{written}");
    }
}

#[test]
fn a_body_may_be_an_equation_or_an_inequality() {
    let forms = ["# = 1", "# == 1", "1 = #", "# < 1", "# <= 1", "# ≤ 1", "1 > #", "# - 1 = 0"];
    for text in forms.map(|form| form.replace('#', "x² + y² + z²")) {
        let sample = Implicit::new(&text, None).unwrap().sample(Vec3::new(0.5, 0.0, 0.0));
        assert_eq!((sample.value, sample.gradient), (-0.75, Vec3::x()), "{text}");
    }
    assert_eq!(Implicit::new("x² + y² + z² > 1", None).unwrap_err(), GeometryError::InsideOut);
    assert!(Implicit::new("1 < x² + y² + z² < 2", None).unwrap_err().to_string().contains("once"));
}

#[test]
fn a_removable_singularity_on_a_grid_line_does_no_harm() {
    // The grid has lines along the axes, and nodes at the origin and at (0.3, 0.3, 0.3).
    let bodies = [
        "(sqrt(X^2 + Y^2)/2)^2 + Z^2 - 1",
        "(X^4 + Y^4)^0.5 + Z^2 - 1",
        "(abs(X)^3 + abs(Y)^3)^(2.5/3) + abs(Z)^2.5 - 1",
        "sqrt(X^2 + Y^2 + Z^2) - 1 - 0.2*cos(3*acos(Z/sqrt(X^2 + Y^2 + Z^2)))",
        "X^2 + Y^2 + Z^2 - 1 - 0.2*hypot(X, Y)^2*cos(2*atan2(Y, X))",
        "X^4 + Y^4 + Z^4 - (X^2 + Y^2 + Z^2)",
        "(X^2 + Y^2 + Z^2) - sqrt(X^2 + Y^2 + Z^2)",
    ];
    for (body, size) in bodies.into_iter().flat_map(|body| [(body, 1.0), (body, 1e-6)]) {
        let area = |centre: f64| {
            let shift = |text: String, axis: &str| {
                text.replace(&axis.to_uppercase(), &format!("({axis}/{size} - {centre})"))
            };
            let text = ["x", "y", "z"].into_iter().fold(body.into(), shift);
            let rule = Implicit::new(&text, None)
                .and_then(|body| Quadrature::new(&body, 0.0375 * size, Partition::polynomial(16)));
            rule.unwrap_or_else(|error| panic!("{text}: {error}")).area()
        };
        let aside = area(0.0123);
        for centre in [0.0, 0.3] {
            let error = area(centre) / aside - 1.0;
            assert!(error.abs() < 2e-4, "{body} at {centre}, size {size}: {error:e}");
        }
    }
    let cone = Implicit::new("sqrt(y^2 + z^2) + x^2 - 1", None).unwrap();
    let refusal = Quadrature::new(&cone, 0.05, Partition::polynomial(22));
    assert!(matches!(refusal, Err(GeometryError::NoNormal(_))));
}

#[test]
fn an_operation_outside_its_domain_is_named() {
    let cases = [
        ("x^2.5 + y^2.5 + z^2.5 - 1", "power of a negative number"),
        ("(x + 0.3)^(2/3) + y^2 + z^2 - 1", "power of a negative number"),
        ("sqrt(x^2 + y^2 + z^2 - 1)", "square root of a negative number"),
        ("x^2 + y^2 + z^2 - 1 + 0.1*acos(2*x)", "outside its domain"),
    ];
    for (text, cause) in cases {
        for within in [None, Some(Aabb::around(Vec3::zeros(), Vec3::repeat(2.0)))] {
            let message = Implicit::new(text, within).unwrap_err().to_string();
            assert!(message.contains(cause) && !message.contains("box"), "{text}: {message}");
        }
    }
}

const FUNCTIONS: [&str; 23] = [
    "sqrt(@)",
    "exp(@)",
    "log(@)",
    "abs(@)",
    "sin(3*@)",
    "cos(3*@)",
    "tan(@)",
    "asin(@)",
    "acos(@)",
    "atan(@)",
    "sinh(@)",
    "cosh(@)",
    "tanh(@)",
    "asinh(@)",
    "acosh(1+@)",
    "atanh(@)",
    "@^-3",
    "@^1.5",
    "2^@/@",
    "cbrt(@)",
    "atan2(@, x - y^2)",
    "atan2(z, -0.3) + atan2(0.2, @)",
    "hypot(@, x, 2)",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn gradients_match_differences(function in 0..FUNCTIONS.len(), point in prop::array::uniform3(0.3..0.6)) {
        let formula = Formula::of_position(&FUNCTIONS[function].replace('@', "(x*y + z/2)")).unwrap();
        let (point, step) = (Vec3::from(point), 1e-6 * Vec3::new(1.0, -2.0, 0.5));
        let difference = (formula.sample(point + step).value - formula.sample(point - step).value) / 2.0;
        prop_assert!((difference - formula.sample(point).gradient.dot(&step)).abs() < 1e-12);
    }

    #[test]
    fn ranges_hold_the_values(function in 0..FUNCTIONS.len(), centre in prop::array::uniform3(-1.0..1.0), within in prop::array::uniform3(-1.0..1.0), size in 0.01..0.5) {
        let text = format!("x^2 + y^2 + z^2 - 3 + atan({})/2", FUNCTIONS[function].replace('@', "(x*y + z/2)"));
        let cell = Aabb::around(centre.into(), Vec3::repeat(size));
        let value = Formula::of_position(&text).unwrap().sample(cell.centre() + size * Vec3::from(within)).value;
        let (low, high) = Formula::of_position(&text).unwrap().range(&cell);
        prop_assert!(value.is_nan() || (low - 1e-12..=high + 1e-12).contains(&value), "{low} {value} {high}");
    }

    #[test]
    fn no_mutation_of_a_formula_makes_the_parser_panic(
        formula in 0..SPELLINGS.len(),
        edits in prop::collection::vec((0.0..1.0, 0..3_usize, "[-+*/^()\\[\\]|xyzπé²⁻√İ0-9.e,=< ]{0,3}"), 1..5),
    ) {
        let mut text: Vec<char> = SPELLINGS[formula].0.chars().collect();
        for (place, removed, inserted) in edits {
            let at = (place * text.len() as f64) as usize;
            text.splice(at..text.len().min(at + removed), inserted.chars());
        }
        match Formula::of_position(&String::from_iter(text)) {
            Ok(formula) => {
                let [value, sampled] = [formula.value(POINT, POINT), formula.sample(POINT).value];
                prop_assert!(value == sampled || value.is_nan());
            }
            Err(error) => prop_assert!(error.to_string().contains("at character")),
        }
    }
}
