//! A progress bar with the time left, drawn only on a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::run::Progress;

/// Counts microseconds of estimated work.
pub struct Bar(pub ProgressBar);

fn ticks(seconds: f64) -> u64 {
    (seconds.abs() * 1e6) as u64
}

impl Bar {
    pub fn new(seconds: f64) -> Self {
        let style =
            ProgressStyle::with_template("{elapsed:>4} [{bar:30}] {percent:>3}%  ETA {eta}  {wide_msg}");
        let bar = ProgressBar::new(ticks(seconds))
            .with_style(style.expect("the template is valid").progress_chars("=> "));
        bar.enable_steady_tick(Duration::from_millis(200));
        Self(bar)
    }
}

impl Progress for Bar {
    fn advance(&self, seconds: f64) {
        self.0.inc(ticks(seconds));
    }

    fn extend(&self, seconds: f64) {
        if seconds > 0.0 { self.0.inc_length(ticks(seconds)) } else { self.0.dec_length(ticks(seconds)) }
    }

    fn note(&self, message: &str) {
        self.0.suspend(|| super::tell(message));
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
