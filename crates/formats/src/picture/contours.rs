//! Values on a plane between their nodes, and the lines along which they are constant.

/// About the most lines that are drawn.
const LINES: f64 = 24.0;
/// No line is drawn where the values change by less than this share of a step across the whole plane.
/// It would only trace the error of a constant.
const FLAT: f64 = 0.05;

/// Values on a grid, whose first index runs fastest.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub values: &'a [f64],
    pub shape: [usize; 2],
}

impl Field<'_> {
    /// The bilinear value at a place, and its slope. Next to a NaN, it is the nearest node's value and
    /// has no slope.
    pub fn at(&self, place: [f64; 2]) -> (f64, Option<f64>) {
        let node = |[i, j]: [usize; 2]| {
            self.values[j.min(self.shape[1] - 1) * self.shape[0] + i.min(self.shape[0] - 1)]
        };
        let place = place.map(|x| x.max(0.0));
        let ([i, j], [s, t]) = (place.map(|x| x as usize), place.map(f64::fract));
        let [a, b, c, d] = [[i, j], [i + 1, j], [i, j + 1], [i + 1, j + 1]].map(node);
        let (low, high) = (a + s * (b - a), c + s * (d - c));
        match low + t * (high - low) {
            value if value.is_nan() => (node(place.map(|x| x.round() as usize)), None),
            value => (value, Some((b - a + t * (d - c - b + a)).hypot(high - low))),
        }
    }

    /// How many cells a place is from the nearest line on which the value is `first` + k·`step`.
    pub fn distance_to_line(&self, place: [f64; 2], first: f64, step: f64) -> f64 {
        let (value, slope) = self.at(place);
        let (count, cells) = ((value - first) / step, self.shape[0].max(self.shape[1]) as f64);
        let slope = slope.filter(|slope| slope * cells > FLAT * step);
        slope.map_or(f64::INFINITY, |slope| (count - count.round()).abs() * step / slope)
    }
}

/// A round step between lines, for values that span this much.
pub(super) fn round_step(span: f64) -> f64 {
    let unit = 10f64.powf((span / LINES).log10().floor());
    unit * [1.0, 2.0, 5.0].into_iter().find(|k| k * unit >= span / LINES).unwrap_or(10.0)
}

/// The share of the nodes around each one that are marked. Its line at ½ is a smooth outline.
pub(super) fn blurred(marked: &[bool], [width, height]: [usize; 2]) -> Vec<f64> {
    let around = |i: usize, len: usize| [i.saturating_sub(1), i, i, (i + 1).min(len - 1)];
    let share = |at: usize| {
        let rows = around(at / width, height).into_iter();
        let nodes = rows.flat_map(|j| around(at % width, width).map(|i| j * width + i));
        nodes.filter(|&node| marked[node]).count() as f64 / 16.0
    };
    (0..marked.len()).map(share).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_lie_where_the_value_is_a_multiple_of_a_round_step() {
        let ramp: Vec<f64> = (0..100).map(|at| f64::from(3 * (at % 10) + 4 * (at / 10))).collect();
        let field = Field { values: &ramp, shape: [10, 10] };
        assert_eq!([63.0, 0.24, 130.0].map(round_step), [5.0, 0.01, 10.0]);
        assert!(field.distance_to_line([2.0, 3.5], 0.0, 10.0) < 1e-12);
        assert!((field.distance_to_line([2.6, 4.3], 0.0, 20.0) - 1.0).abs() < 1e-12);
    }

    #[test]
    fn rounding_in_a_constant_draws_no_line() {
        let values = [1.0, 1.0 + 1e-9, 1.0 - 1e-9, 1.0];
        let field = Field { values: &values, shape: [2, 2] };
        assert_eq!(field.distance_to_line([0.5, 0.5], 0.0, 0.1), f64::INFINITY);
    }
}
