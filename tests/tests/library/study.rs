//! The studies, from Rust.

use std::f64::consts::PI;

use layerpot::study::Subject;
use layerpot::{Delta, Order, Settings, Surface};

use crate::helpers::*;

#[test]
fn an_added_mass_is_studied_from_rust_and_its_errors_scale_with_the_body() {
    let mut settings = Settings::default();
    (settings.scheme.order, settings.scheme.delta) = (Order::Three, Some(Delta::new(2.0, 1.0)));
    for radius in [1.0, 50.0] {
        let ball = Surface::sphere(radius).unwrap();
        let spacings = [8.0, 11.0, 18.0].map(|cells| radius / cells);
        let steps = Subject::AddedMass(&ball).convergence(&spacings, &settings).unwrap();
        let error = (steps[1].value[0][0] - 2.0 / 3.0 * PI * f64::powi(radius, 3)).abs();
        assert_within(steps[1].estimated_error.unwrap().max, error, 0.05);
        assert_within(steps[1].orders.unwrap()[1], 3.0, 0.05);
    }
}
