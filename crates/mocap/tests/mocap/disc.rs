//! The pose from rim markers, and its filter.

use nalgebra::{Point3, Vector3};
use planewright_mocap::{DiscPose, OneEuro, RimFit};

use crate::Dice;

/// The disc tumbles through the room, and turns right over.
fn tumbling(frame: usize) -> DiscPose {
    let time = frame as f64 / 100.0;
    DiscPose::new(
        Vector3::new(time.sin(), (0.7 * time).cos(), 1.2),
        Vector3::new(1.1 * time, 0.4 * time.sin(), 0.3 * time),
    )
}

/// The markers with 1 mm of noise in any order, perhaps with one hidden, among strays.
fn seen(pose: &DiscPose, degrees: [f64; 4], is_whole: bool, dice: &mut Dice) -> Vec<Option<[f64; 3]>> {
    let mut points: Vec<Point3<f64>> = degrees
        .iter()
        .map(|angle| {
            pose * Point3::new(0.2 * angle.to_radians().cos(), 0.2 * angle.to_radians().sin(), 0.0)
                + dice.vector() * 0.001
        })
        .collect();
    if !is_whole {
        points.remove(dice.below(4));
    }
    points.extend((0..8).map(|_| Point3::from(pose.translation.vector + dice.vector() * 0.7)));
    std::iter::from_fn(|| (!points.is_empty()).then(|| Some(points.swap_remove(dice.below(points.len())).into())))
        .chain([None])
        .collect()
}

#[test]
fn the_fit_follows_the_disc_with_a_marker_hidden_among_strays_and_never_flips() {
    for degrees in [[0.0, 90.0, 180.0, 270.0], [0.0, 70.0, 165.0, 280.0]] {
        let (mut fit, mut dice) = (RimFit::default(), Dice(fastrand::Rng::with_seed(5)));
        for frame in 0..600 {
            let (truth, is_whole) = (tumbling(frame), frame % 3 == 0);
            let found =
                fit.fit(&seen(&truth, degrees, is_whole, &mut dice)).unwrap_or_else(|| panic!("lost in frame {frame}"));
            let errors = (
                (found.translation.vector - truth.translation.vector).norm(),
                (found * Vector3::z()).angle(&(truth * Vector3::z())).to_degrees(),
            );
            assert!(errors.0 < 0.004 && errors.1 < 1.5, "{errors:?} in frame {frame}");
        }
    }
}

#[test]
fn uneven_markers_tell_that_the_disc_was_turned_over_out_of_sight() {
    let (mut fit, mut dice, degrees) =
        (RimFit::default(), Dice(fastrand::Rng::with_seed(6)), [0.0, 70.0, 165.0, 280.0]);
    fit.fit(&seen(&DiscPose::identity(), degrees, true, &mut dice));
    assert_eq!(fit.fit(&[Some([0.2, 0.0, 0.0]), Some([0.0, 0.2, 0.0]), None]), None);
    let over = DiscPose::new(Vector3::x(), Vector3::y() * 3.0);
    assert!(
        (fit.fit(&seen(&over, degrees, true, &mut dice)).unwrap() * Vector3::z()).angle(&(over * Vector3::z())) < 0.02
    );
}

#[test]
fn the_filter_quiets_tremor_and_keeps_up_with_a_walk() {
    let mut filter = OneEuro::default();
    let mut follow = |frames: std::ops::Range<i32>, hand: fn(f64) -> f64, meant: fn(f64) -> f64| {
        let errors = frames.map(|frame| f64::from(frame) / 100.0).map(|time| {
            (filter.apply(time, DiscPose::translation(hand(time), 0.0, 0.0)).translation.x - meant(time)).abs()
        });
        errors.collect::<Vec<_>>()[50..].iter().copied().fold(0.0, f64::max)
    };
    assert!(follow(0..200, |time| 0.002 * (63.0 * time).sin(), |_| 0.0) < 0.0005);
    assert!(follow(200..400, |time| time - 2.0, |time| time - 2.0) < 0.01);
}
