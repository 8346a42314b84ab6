//! Time and memory.

pub mod heap;
pub mod turn;

use crate::Result;
use std::hint::black_box;
use std::time::Duration;

/// The processor time of this thread. By the wall clock, a pass that is longer than the scheduler's
/// slice would also pay for other programs, and so the slower parser would lose twice.
fn thread_time() -> Duration {
    let mut time = libc::timespec {
        tv_sec: 0,
        tv_nsec: 0,
    };
    // SAFETY: it only writes to `time`.
    let status = unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    assert_eq!(status, 0, "this system has no clock for a thread");
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// Adds up the time of the calls given to it, and so leaves out setting up and dropping.
#[derive(Default)]
pub struct Stopwatch {
    pub elapsed: Duration,
}

impl Stopwatch {
    pub fn time<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let start = thread_time();
        let output = black_box(black_box(work)());
        self.elapsed += thread_time() - start;
        output
    }
}

pub struct Timing {
    pub median: Duration,
    /// The range of the middle half of the samples, as a share of the median.
    pub spread: f64,
}

impl Timing {
    fn of(mut samples: Vec<Duration>) -> Self {
        samples.sort_unstable();
        let count = samples.len();
        let median = (samples[(count - 1) / 2] + samples[count / 2]) / 2;
        Self {
            median,
            spread: (samples[count - 1 - count / 4] - samples[count / 4]).div_duration_f64(median),
        }
    }
}

/// The subjects take turns, in an order that rotates, so that drift hits all alike.
pub fn interleave<S>(
    subjects: &[S],
    rounds: usize,
    time: impl Fn(&S) -> Result<Duration>,
) -> Result<Vec<Timing>> {
    let mut samples = vec![Vec::new(); subjects.len()];
    for round in 0..rounds {
        for index in (0..subjects.len()).map(|n| (n + round) % subjects.len()) {
            samples[index].push(time(&subjects[index])?);
        }
    }
    Ok(samples.into_iter().map(Timing::of).collect())
}
