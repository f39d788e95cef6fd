//! The results, in Markdown.

pub(crate) struct Line {
    pub(crate) work: String,
    pub(crate) ours: String,
    pub(crate) peer: String,
    pub(crate) goal: Goal,
    /// What the goal bounds.
    pub(crate) ratio: f64,
}

#[derive(Clone, Copy)]
pub(crate) enum Goal {
    TimesFaster(f64),
    AtMostTimes(f64),
}

pub(crate) fn print_heading() {
    println!("| work | Interlock | beside | ratio | goal | met |");
    println!("| --- | --- | --- | --- | --- | --- |");
}

impl Line {
    pub(crate) fn print(&self) {
        let Line { work, ours, peer, goal, ratio } = self;
        let digits = if *ratio < 3.0 { 2 } else { usize::from(*ratio < 100.0) };
        let (ratio, goal, is_met) = match *goal {
            Goal::TimesFaster(least) => {
                (format!("{ratio:.digits$}× faster"), format!("≥ {least}×"), *ratio >= least)
            }
            Goal::AtMostTimes(most) => {
                (format!("{ratio:.digits$}×"), format!("≤ {most}×"), *ratio <= most)
            }
        };
        let met = if is_met { "yes" } else { "**no**" };
        println!("| {work} | {ours} | {peer} | {ratio} | {goal} | {met} |");
    }
}

pub(crate) fn time(seconds: f64) -> String {
    match seconds {
        ..0.001 => format!("{:.2} ms", seconds * 1e3),
        ..0.1 => format!("{:.1} ms", seconds * 1e3),
        ..1.0 => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{seconds:.1} s"),
    }
}

/// With commas between the thousands.
pub(crate) fn count(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

pub(crate) fn speed(lines: usize, seconds: f64) -> String {
    format!("{} lines/s", count((lines as f64 / seconds) as usize))
}
