//! `brp_rs._core`: converts arguments, releases the GIL, polls signals and maps errors.

mod errors;
mod live;
mod live_state;

use brp_core::{
    Arrangement, BeamOptions, Bound, Cranes, Form, Heuristic, Lift, Method, Move, Priority,
    ProblemSpec, Progress, Rules, SolveOptions, Spot, Step, Stop, Stopped, Times,
};
use errors::to_python;
use pyo3::exceptions::{PyBaseException, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::sync::OnceLock;

fn named<T: Copy>(table: &[(&str, T)], name: &str) -> PyResult<T> {
    let entry = table.iter().find(|entry| entry.0 == name);
    entry.map(|entry| entry.1).ok_or_else(|| PyValueError::new_err(format!("unknown name {name}")))
}

fn names<T>(table: &[(&'static str, T)]) -> Vec<&'static str> {
    table.iter().map(|entry| entry.0).collect()
}

type Triple = (i64, usize, usize);

fn to_moves(triples: Vec<Triple>) -> Vec<Move> {
    let to_move = |(priority, source, destination)| Move {
        priority: Priority(priority),
        source,
        destination,
    };
    triples.into_iter().map(to_move).collect()
}

/// Three native 32-bit integers a step: block index, source, and destination or -1.
fn pack<'a>(py: Python, steps: impl IntoIterator<Item = &'a Step>) -> Py<PyBytes> {
    let words = steps
        .into_iter()
        .flat_map(|step| [step.index, step.source, step.destination.unwrap_or(!0)]);
    PyBytes::new(py, &words.flat_map(u32::to_ne_bytes).collect::<Vec<_>>()).unbind()
}

/// The lifts in what [`pack`] made. The block indices are not read.
fn unpack(packed: &[u8]) -> Vec<Lift> {
    let words = packed.as_chunks().0.iter().map(|&word| i32::from_ne_bytes(word));
    let words: Vec<_> = words.map(|word| usize::try_from(word).ok()).collect();
    let lift = |&[_, source, destination]: &[Option<usize>; 3]| {
        Lift::new(source.unwrap_or(usize::MAX), destination)
    };
    words.as_chunks().0.iter().map(lift).collect()
}

/// `times` are per bay, per row, start and handling.
fn cranes(times: [usize; 4], spots: Vec<(u32, u32)>, zones: Vec<u32>) -> Cranes {
    let [per_bay, per_row, start, handling] = times;
    let spots = spots.into_iter().map(|(bay, row)| Spot { bay, row }).collect();
    Cranes { times: Times { per_bay, per_row, start, handling }, spots, zones }
}

#[pyclass(frozen, name = "Method")]
struct PyMethod(Method);

#[pymethods]
impl PyMethod {
    #[staticmethod]
    fn greedy(heuristic: &str) -> PyResult<Self> {
        Ok(Self(Method::Greedy(named(Heuristic::ALL, heuristic)?)))
    }

    /// A Lagrangian `bound` serves the root, and the strongest of the others the children.
    #[staticmethod]
    fn beam(beta: usize, heuristic: &str, bound: &str) -> PyResult<Self> {
        let heuristic = named(Heuristic::ALL, heuristic)?;
        let root_bound = named(&Form::ALL, bound).ok();
        let bound = if root_bound.is_some() { Bound::Combined } else { named(&Bound::ALL, bound)? };
        Ok(Self(Method::Beam(BeamOptions { beta, heuristic, bound, root_bound })))
    }

    #[staticmethod]
    fn exact() -> Self {
        Self(Method::Exact)
    }

    #[staticmethod]
    fn solve(seed: u64, work_limit: Option<u64>) -> Self {
        Self(Method::Solve(SolveOptions { seed, work_limit }))
    }
}

#[pyclass(frozen, name = "Rules")]
struct PyRules(Rules);

#[pymethods]
impl PyRules {
    #[staticmethod]
    fn restricted() -> Self {
        Self(Rules::Restricted)
    }

    #[staticmethod]
    fn unrestricted() -> Self {
        Self(Rules::Unrestricted)
    }

    #[staticmethod]
    fn timed(times: [usize; 4], spots: Vec<(u32, u32)>, zones: Vec<u32>) -> Self {
        Self(Rules::Timed(cranes(times, spots, zones)))
    }
}

/// How a search is run, as Python's `_search.Run` has it.
#[derive(FromPyObject)]
struct Run {
    threads: usize,
    time_limit: f64,
    /// The seconds of the time limit that are gone.
    elapsed: f64,
    listener: Option<Py<PyAny>>,
    /// False off the main thread, where taking the GIL to look for signals would be a waste.
    hears_signals: bool,
}

#[pyclass(frozen, get_all)]
struct Solution {
    moves: Py<PyBytes>,
    steps: Py<PyBytes>,
    lower_bound: usize,
    cost: usize,
    cost_bound: usize,
    nodes: u64,
    stopped: &'static str,
    history: Vec<(f64, usize, usize)>,
    /// What a signal handler or the listener raised. Python re-raises it once it has the plan.
    raised: Option<Py<PyBaseException>>,
}

/// Whether a search may go on: `call` raised nothing, and the interpreter is not shutting down.
fn call_python(raised: &OnceLock<PyErr>, call: impl FnOnce(Python) -> PyResult<()>) -> bool {
    match Python::try_attach(call) {
        Some(Ok(())) => true,
        Some(Err(error)) => {
            // Only the first error is kept.
            raised.get_or_init(|| error);
            false
        }
        None => false,
    }
}

/// Runs `work` without the GIL, and raises whatever a signal handler raised meanwhile. `clock` is
/// the time limit, and the seconds of it that are gone.
fn within<T: Send>(
    py: Python,
    clock: (f64, f64),
    work: impl FnOnce(&Stop) -> T + Send,
) -> PyResult<T> {
    let raised = OnceLock::new();
    let poll = |_| call_python(&raised, |py| py.check_signals());
    let stop = Stop::new(clock.0, clock.1, Some(&poll));
    let found = py.detach(|| work(&stop));
    match raised.into_inner() {
        Some(error) => Err(error),
        None => Ok(found),
    }
}

fn figures(progress: Progress) -> (f64, usize, usize) {
    (progress.seconds, progress.relocations, progress.lower_bound)
}

#[pyclass(frozen)]
struct Problem(brp_core::Problem);

#[pymethods]
impl Problem {
    #[new]
    fn new(
        py: Python,
        stacks: Vec<Vec<i64>>,
        limits: Vec<usize>,
        groups: Option<Vec<u32>>,
        staying: Option<i64>,
    ) -> PyResult<Self> {
        let stacks = stacks.into_iter().map(|s| s.into_iter().map(Priority).collect()).collect();
        let spec = ProblemSpec { stacks, limits, groups, staying: staying.map(Priority) };
        py.detach(|| brp_core::Problem::new(spec)).map(Self).map_err(to_python)
    }

    fn lower_bound(&self, py: Python, bound: &str) -> PyResult<usize> {
        let bound = named(&Bound::ALL, bound)?;
        Ok(py.detach(|| self.0.lower_bound(bound)))
    }

    fn lagrangian_bound(
        &self,
        py: Python,
        form: &str,
        time_limit: f64,
        elapsed: f64,
    ) -> PyResult<usize> {
        let form = named(&Form::ALL, form)?;
        within(py, (time_limit, elapsed), |stop| self.0.lagrangian_bound(form, stop))
    }

    fn peeling_bound(&self, py: Python) -> usize {
        py.detach(|| self.0.peeling_bound())
    }

    fn replay(&self, py: Python, moves: Vec<Triple>, rules: &PyRules) -> PyResult<Py<PyBytes>> {
        let steps = py.detach(|| self.0.replay(&to_moves(moves), &rules.0));
        Ok(pack(py, &steps.map_err(to_python)?))
    }

    fn follow(&self, py: Python, steps: &[u8], rules: &PyRules) -> PyResult<Py<PyBytes>> {
        let steps = py.detach(|| self.0.follow(&unpack(steps), &rules.0));
        Ok(pack(py, &steps.map_err(to_python)?))
    }

    fn search(
        &self,
        py: Python,
        method: &PyMethod,
        rules: &PyRules,
        initial: Option<&[u8]>,
        run: Run,
    ) -> PyResult<Solution> {
        let raised = OnceLock::new();
        let poll = |progress: Option<Progress>| {
            call_python(&raised, |py| {
                py.check_signals()?;
                if let (Some(listener), Some(progress)) = (&run.listener, progress) {
                    listener.call1(py, figures(progress))?;
                }
                Ok(())
            })
        };
        let is_polled = run.hears_signals || run.listener.is_some();
        let stop =
            Stop::new(run.time_limit, run.elapsed, if is_polled { Some(&poll) } else { None });
        let initial = initial.map(unpack);
        let found =
            py.detach(|| self.0.search(method.0, &rules.0, initial.as_deref(), run.threads, &stop));
        let raised = raised.into_inner().or_else(|| py.check_signals().err());
        let solution = match found {
            Ok(solution) => solution,
            Err(error) => return Err(raised.unwrap_or_else(|| to_python(error))),
        };
        Ok(Solution {
            moves: pack(py, solution.steps.iter().filter(|step| step.destination.is_some())),
            steps: pack(py, &solution.steps),
            lower_bound: solution.lower_bound,
            cost: solution.cost,
            cost_bound: solution.cost_bound,
            nodes: solution.nodes,
            stopped: match solution.stopped {
                _ if raised.is_some() => "interrupted",
                Stopped::Finished => "finished",
                Stopped::WorkLimit => "work_limit",
                Stopped::TimeLimit => "time_limit",
                Stopped::Interrupted => "interrupted",
            },
            history: solution.history.into_iter().map(figures).collect(),
            raised: raised.map(|error| error.into_value(py)),
        })
    }
}

#[pyfunction]
fn generate(
    py: Python,
    width: usize,
    height: usize,
    blocks: usize,
    arrangement: &str,
    seed: u64,
) -> PyResult<Vec<Vec<u32>>> {
    let arrangement = named(&Arrangement::ALL, arrangement)?;
    py.detach(|| brp_core::generate(width, height, blocks, arrangement, seed))
        .map_err(errors::to_python)
}

/// Honours the affinity mask and a container's CPU quota.
#[pyfunction]
fn usable_cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

#[pymodule]
fn _core(module: &pyo3::Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("HEURISTICS", names(Heuristic::ALL))?;
    module.add("BOUNDS", names(&Bound::ALL))?;
    module.add("LAGRANGIAN_BOUNDS", names(&Form::ALL))?;
    module.add("ARRANGEMENTS", names(&Arrangement::ALL))?;
    errors::add_to(module)?;
    module.add_class::<PyMethod>()?;
    module.add_class::<PyRules>()?;
    module.add_class::<Problem>()?;
    module.add_class::<Solution>()?;
    module.add_class::<live::LiveYard>()?;
    module.add_function(wrap_pyfunction!(live::expected_relocations, module)?)?;
    module.add_function(wrap_pyfunction!(usable_cores, module)?)?;
    module.add_function(wrap_pyfunction!(generate, module)?)
}
