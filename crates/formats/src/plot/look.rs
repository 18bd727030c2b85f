//! Colours, markers and dashes.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

pub(super) type Page<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Pixel = (i32, i32);
pub(super) type Drawn = Result<(), Box<dyn std::error::Error>>;

/// The palette of Okabe and Ito, which colour-blind readers can tell apart. Each colour has its own
/// marker, given by its corners. The one with no corners is a circle.
const KINDS: [(RGBColor, &[Pixel]); 7] = [
    (RGBColor(0, 114, 178), &[]),
    (RGBColor(213, 94, 0), &[(-4, -4), (4, -4), (4, 4), (-4, 4)]),
    (RGBColor(0, 158, 115), &[(0, -6), (6, 4), (-6, 4)]),
    (RGBColor(204, 121, 167), &[(0, -6), (6, 0), (0, 6), (-6, 0)]),
    (RGBColor(230, 159, 0), &[(0, 6), (6, -4), (-6, -4)]),
    (RGBColor(86, 180, 233), &[(-5, -5), (5, -5), (-5, 5), (5, 5)]),
    (RGBColor(0, 0, 0), &[(6, 0), (-4, 6), (-4, -6)]),
];
/// The lengths of a dash and of its gap, in pixels. The first line is solid.
const DASHES: [Option<(i32, i32)>; 5] =
    [None, Some((9, 5)), Some((2, 4)), Some((18, 5)), Some((5, 9))];
const CIRCLE_RADIUS: i32 = 4;

/// How a series is drawn.
#[derive(Clone, Copy, Debug, Default)]
pub struct Look {
    /// Picks the colour and the marker. Give one thing the same kind in every plot.
    pub kind: usize,
    /// Picks the dashes, and whether the marker is filled, among the series of one kind.
    pub variant: usize,
}

impl Look {
    pub(super) fn draw_line(self, page: &Page, line: &[Pixel]) -> Drawn {
        let style = KINDS[self.kind % KINDS.len()].0.stroke_width(2);
        match DASHES[self.variant % DASHES.len()] {
            None => page.draw(&PathElement::new(line, style))?,
            Some((dash, gap)) => {
                page.draw(&DashedPathElement::new(line.to_vec(), dash, gap, style))?
            }
        }
        Ok(())
    }

    pub(super) fn draw_marker(self, page: &Page, (x, y): Pixel) -> Drawn {
        let (colour, corners) = KINDS[self.kind % KINDS.len()];
        let is_hollow = self.variant % 2 == 1;
        let fill = if is_hollow { WHITE } else { colour }.filled();
        let outline: Vec<Pixel> = corners.iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
        if outline.is_empty() {
            page.draw(&Circle::new((x, y), CIRCLE_RADIUS, fill))?;
            if is_hollow {
                page.draw(&Circle::new((x, y), CIRCLE_RADIUS, colour.stroke_width(2)))?;
            }
        } else {
            page.draw(&Polygon::new(&outline[..], fill))?;
            let closed = [&outline[..], &outline[..2]].concat();
            page.draw(&PathElement::new(closed, colour.stroke_width(1 + u32::from(is_hollow))))?;
        }
        Ok(())
    }
}
