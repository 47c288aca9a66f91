//! Takes cuts out of a body one building at a time, so that a town costs no more than its houses.

use rustc_hash::FxHashMap;

use super::{Extent, Piece, Room, combine};
use crate::{Bounds, Brep, Problem, brep::Partition, overlap::for_each_overlap, parallel};

/// The buildings of the last call, so that the next cuts only those that changed.
#[derive(Debug, Default)]
pub struct Cache {
    extents: Vec<(Piece, Extent)>,
    /// By the bits of their first vertex.
    done: FxHashMap<[u64; 3], (Job, Brep)>,
}

/// A part of a body that stands apart from the rest, and the cuts that come near it.
#[derive(Debug, PartialEq)]
struct Job {
    lump: Brep,
    bounds: Bounds,
    cuts: Vec<Piece>,
}

impl Job {
    fn key(&self) -> [u64; 3] {
        self.lump.vertices[0].coords.map(f64::to_bits).into()
    }
}

/// The closed `body` less all of `cut`; none if no cut comes near it. Its faces may be slightly off their planes.
pub fn subtract(body: &Brep, cut: &[Piece]) -> Result<Option<Brep>, Problem> {
    Cache::default().subtract(body, cut)
}

impl Cache {
    /// The same as [`subtract`], reusing what the last call made.
    pub fn subtract(&mut self, body: &Brep, cut: &[Piece]) -> Result<Option<Brep>, Problem> {
        self.measure(cut);
        let jobs = self.jobs(body);
        if jobs.iter().all(|job| job.cuts.is_empty()) {
            return Ok(None);
        }
        let mut earlier = std::mem::take(&mut self.done);
        let recall = |job: Job| {
            let known = earlier.remove(&job.key()).filter(|(before, _)| *before == job);
            (job, known.map(|(_, result)| result))
        };
        let jobs: Vec<(Job, Option<Brep>)> = jobs.into_iter().map(recall).collect();
        let is_long = jobs.iter().filter(|(job, known)| known.is_none() && !job.cuts.is_empty()).count() > 1;
        let results = parallel::map(jobs, is_long, |(job, known)| {
            let result = match known {
                Some(result) => result,
                None if job.cuts.is_empty() => job.lump.clone(),
                None => combine(Some(&job.lump), &[], &job.cuts, &Room::around(job.bounds))?,
            };
            Ok((job, result))
        });
        let (mut whole, mut failure) = (Brep::default(), None);
        for outcome in results {
            match outcome {
                Ok((job, result)) => {
                    whole.append(&result);
                    self.done.insert(job.key(), (job, result));
                }
                Err(problem) => failure = failure.or(Some(problem)),
            }
        }
        failure.map_or(Ok(Some(whole)), Err)
    }

    fn measure(&mut self, cut: &[Piece]) {
        self.extents.truncate(cut.len());
        let is_stale = |&index: &usize| self.extents.get(index).is_none_or(|(piece, _)| *piece != cut[index]);
        let stale: Vec<usize> = (0..cut.len()).filter(is_stale).collect();
        let is_long = stale.len() >= 100;
        for (index, known) in parallel::map(stale, is_long, |index| (index, (cut[index].clone(), cut[index].extent())))
        {
            match self.extents.get_mut(index) {
                Some(old) => *old = known,
                None => self.extents.push(known),
            }
        }
    }

    fn jobs(&self, body: &Brep) -> Vec<Job> {
        let job = |lump: Brep| Some(Job { bounds: lump.bounds()?, lump, cuts: Vec::new() });
        let mut jobs: Vec<Job> = lumps(body).into_iter().filter_map(job).collect();
        let reach =
            |(_, extent): &(Piece, Extent)| if let Extent::Within(bounds) = extent { Some(*bounds) } else { None };
        let boxes: Vec<_> = jobs.iter().map(|job| Some(job.bounds)).chain(self.extents.iter().map(reach)).collect();
        let endless = (0..self.extents.len()).filter(|&index| self.extents[index].1 == Extent::Endless).collect();
        let mut near: Vec<Vec<usize>> = vec![endless; jobs.len()];
        for_each_overlap(&boxes, |a, b| {
            if a < jobs.len() && b >= jobs.len() {
                near[a].push(b - jobs.len());
            }
        });
        for (job, mut near) in jobs.iter_mut().zip(near) {
            near.sort_unstable();
            job.cuts = near.into_iter().map(|index| self.extents[index].0.clone()).collect();
        }
        jobs
    }
}

/// The connected parts of `body`. One within the box of another may be a cavity, and stays with that.
fn lumps(body: &Brep) -> Vec<Brep> {
    let shells = body.lumps();
    let around =
        |shell: &Vec<usize>| Bounds::around_all(shell.iter().filter_map(|&face| body.face_bounds(&body.faces[face])));
    let boxes: Vec<Option<Bounds>> = shells.iter().map(around).collect();
    let mut sets = Partition::new(shells.len());
    for_each_overlap(&boxes, |a, b| {
        let both = boxes[a].zip(boxes[b]).map(|(a, b)| a.union(&b));
        if both == boxes[a] || both == boxes[b] {
            sets.join(a, b);
        }
    });
    let lumps = sets.gather(0..shells.len(), |&shell| shell);
    if lumps.len() < 2 {
        return vec![body.clone()];
    }
    let faces = |lump: &Vec<usize>| Vec::from_iter(lump.iter().flat_map(|&shell| &shells[shell]).copied());
    lumps.iter().map(|lump| body.excerpt(&faces(lump))).collect()
}
