//! Trims a town cluster by cluster, so that the work stays in the processor's cache however large the town is.

use super::{
    Groups,
    pairs::first_reach,
    plot::{self, Body},
};
use crate::{
    Bounds, Point,
    brep::Partition,
    elements::{Node, plots::Plot},
    overlap::for_each_overlap,
};

/// Fewer nodes than this fit in the cache together.
const MANY: usize = 300;

/// How often clusters that turn out to affect each other are united, before all are trimmed together.
const ROUNDS: usize = 3;

/// The plots that the `chosen` of `nodes` make, exactly as if they were trimmed together.
pub(super) fn solve(nodes: &[Node], chosen: &[usize], extent: f64, groups: &mut Groups) -> Vec<Plot<Body>> {
    let apart = (chosen.len() >= MANY).then(|| solve_apart(nodes, chosen, extent, groups)).flatten();
    apart.unwrap_or_else(|| plot::solve(nodes, chosen, extent, groups))
}

/// None if a cluster is open, since its sheets would run through all the others.
fn solve_apart(nodes: &[Node], chosen: &[usize], extent: f64, groups: &mut Groups) -> Option<Vec<Plot<Body>>> {
    let cores: Vec<Point> = chosen.iter().map(|&node| nodes[node].core_position()).collect::<Option<_>>()?;
    let reach = Some(first_reach(&cores)).filter(|reach| reach.is_finite())?;
    let mut sets = Partition::new(chosen.len());
    let boxes: Vec<_> = cores.iter().map(|&core| Some(Bounds::at(core).grown(reach / 2.0))).collect();
    for_each_overlap(&boxes, |a, b| sets.join(a, b));

    // Each plot with its cluster's first place in `chosen`. Only clusters that have grown are trimmed again.
    let (mut plots, mut is_done) = (Vec::<(usize, Plot<Body>)>::new(), vec![false; chosen.len()]);
    for _ in 0..ROUNDS {
        for cluster in sets.gather(0..chosen.len(), |&place| place) {
            if std::mem::replace(&mut is_done[cluster[0]], true) {
                continue;
            }
            let members: Vec<usize> = cluster.iter().map(|&place| chosen[place]).collect();
            for plot in plot::solve(nodes, &members, extent, groups) {
                if plot.zone.min.coords.amax().max(plot.zone.max.coords.amax()) >= extent {
                    return None;
                }
                plots.push((cluster[0], plot));
            }
        }
        for_each_overlap(&Vec::from_iter(plots.iter().map(|(_, plot)| Some(plot.zone))), |a, b| {
            let [a, b] = [plots[a].0, plots[b].0];
            if a != b {
                sets.join(a, b);
                (is_done[a], is_done[b]) = (false, false);
            }
        });
        let count = plots.len();
        plots.retain(|(cluster, _)| is_done[*cluster]);
        if plots.len() == count {
            return Some(plots.into_iter().map(|(_, plot)| plot).collect());
        }
    }
    None
}
