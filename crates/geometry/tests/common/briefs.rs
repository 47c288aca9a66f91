//! Things to construct.

use planewright_geometry::{
    Bounds, Brep, Point, Source, Vector,
    construct::{Brief, Opening, OpeningKind, Partition, Thicknesses},
};

/// The usual construction, with nothing in it.
pub fn brief() -> Brief {
    let (heights, partitions, rooms, stairs, openings) = Default::default();
    let sizes = Thicknesses { wall: 0.3, roof: 0.3, floor: 0.2, eaves: 0.0 };
    Brief { sizes, heights, storey: 3.0, partitions, rooms, stairs, openings }
}

pub fn block(size: [f64; 3]) -> Brep {
    Brep::block(Bounds { min: Point::origin(), max: size.into() }, Source::Mesh(0))
}

/// One that is 0.1 thick.
pub fn partition(position: [f64; 3], [x, y]: [f64; 2]) -> Partition {
    Partition {
        source: Source::Partition(0),
        position: position.into(),
        normal: Vector::new(x, y, 0.0).normalize(),
        thickness: 0.1,
    }
}

pub fn opening(kind: OpeningKind, middle: [f64; 3], normal: [f64; 3], size: [f64; 2]) -> Opening {
    let places = vec![(middle.into(), Vector::from(normal).normalize())];
    Opening { source: Source::Opening(0), kind, places, on_each_storey: false, size, stands: false }
}

/// Windows of 1.2 by 1.2, 2.2 apart and on every storey, in a wall that looks along Y by `way`.
pub fn window_row(middle: [f64; 3], way: f64, count: u32) -> Opening {
    let place = |number: u32| {
        (Point::from(middle) + Vector::x() * 2.2 * (f64::from(number) - f64::from(count - 1) / 2.0), Vector::y() * way)
    };
    Opening {
        places: (0..count).map(place).collect(),
        on_each_storey: true,
        ..opening(OpeningKind::Window, middle, [0.0, way, 0.0], [1.2; 2])
    }
}
