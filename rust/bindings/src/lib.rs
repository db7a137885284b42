//! `brp_rs._core`: converts arguments, releases the GIL, polls signals and maps errors.

use brp_core::{
    Arrangement, BeamOptions, Bound, Error, Heuristic, Method, Move, Priority, Progress,
    SolveOptions, Step, Stop, Stopped,
};
use pyo3::exceptions::{PyBaseException, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::sync::OnceLock;

pyo3::create_exception!(_core, CoreError, PyValueError, "Its args: kind, text, two positions.");

fn to_python(error: Error) -> PyErr {
    CoreError::new_err(match error {
        Error::Overfull { stack } => ("overfull", error.to_string(), stack, 0),
        Error::Infeasible { stack, tier } => ("infeasible", error.to_string(), stack, tier),
        Error::Unfinished { stack, tier } => ("unfinished", error.to_string(), stack, tier),
        Error::IllegalMove { index, fault } => ("illegal", fault.to_string(), index, 0),
        Error::PlanTooLong | Error::BeamTooWide { .. } => ("limit", error.to_string(), 0, 0),
        Error::Undecided(_) => ("undecided", error.to_string(), 0, 0),
        Error::Internal(_) => return PyRuntimeError::new_err(error.to_string()),
    })
}

fn named<T: Copy>(table: &[(&str, T)], name: &str) -> PyResult<T> {
    let entry = table.iter().find(|entry| entry.0 == name);
    entry.map(|entry| entry.1).ok_or_else(|| PyValueError::new_err(format!("unknown name {name}")))
}

fn names<T>(table: &[(&'static str, T)]) -> Vec<&'static str> {
    table.iter().map(|entry| entry.0).collect()
}

type Triple = (i64, usize, usize);

fn to_moves(triples: Vec<Triple>) -> Vec<Move> {
    triples
        .into_iter()
        .map(|(priority, source, target)| Move { priority: Priority(priority), source, target })
        .collect()
}

/// Three native 32-bit integers a step: block index, source, and target or -1.
fn pack<'py>(py: Python<'py>, steps: &[Step]) -> Py<PyBytes> {
    let words = steps.iter().flat_map(|step| [step.index, step.source, step.target.unwrap_or(!0)]);
    PyBytes::new(py, &words.flat_map(u32::to_ne_bytes).collect::<Vec<_>>()).unbind()
}

#[pyclass(frozen, name = "Method")]
struct PyMethod(Method);

#[pymethods]
impl PyMethod {
    #[staticmethod]
    fn greedy(heuristic: &str) -> PyResult<Self> {
        Ok(Self(Method::Greedy(named(Heuristic::ALL, heuristic)?)))
    }

    #[staticmethod]
    fn beam(beta: std::num::NonZeroUsize, heuristic: &str, bound: &str) -> PyResult<Self> {
        let (heuristic, bound) = (named(Heuristic::ALL, heuristic)?, named(&Bound::ALL, bound)?);
        Ok(Self(Method::Beam(BeamOptions { beta: beta.get(), heuristic, bound })))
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

#[pyclass(frozen, get_all)]
struct Solution {
    moves: Py<PyBytes>,
    lower_bound: usize,
    nodes: u64,
    stopped: &'static str,
    history: Vec<(f64, usize, usize)>,
    /// What a signal handler or the listener raised. Python re-raises it once it has the plan.
    raised: Option<Py<PyBaseException>>,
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
        height: usize,
        bays: Option<Vec<u32>>,
    ) -> PyResult<Self> {
        let stacks = stacks.into_iter().map(|s| s.into_iter().map(Priority).collect()).collect();
        let problem = py.detach(|| brp_core::Problem::new(stacks, height, bays.as_deref()));
        problem.map(Self).map_err(to_python)
    }

    fn lower_bound(&self, py: Python, bound: &str) -> PyResult<usize> {
        let bound = named(&Bound::ALL, bound)?;
        Ok(py.detach(|| self.0.lower_bound(bound)))
    }

    fn replay(&self, py: Python, moves: Vec<Triple>) -> PyResult<Py<PyBytes>> {
        Ok(pack(py, &py.detach(|| self.0.replay(&to_moves(moves))).map_err(to_python)?))
    }

    /// `clock` is the time limit and the seconds of it that are gone. `hear_signals` is false off
    /// the main thread, where taking the GIL to look for them would be a waste.
    fn search(
        &self,
        method: &pyo3::Bound<PyMethod>,
        initial: Option<Vec<Triple>>,
        threads: std::num::NonZeroUsize,
        clock: (f64, f64),
        listener: Option<Py<PyAny>>,
        hear_signals: bool,
    ) -> PyResult<Solution> {
        let (py, method, raised) = (method.py(), method.get().0, OnceLock::new());
        let poll = |progress: Option<Progress>| {
            let heard = Python::attach(|py| {
                py.check_signals()?;
                match listener.as_ref().zip(progress) {
                    Some((listener, progress)) => listener.call1(py, figures(progress)).map(drop),
                    None => Ok(()),
                }
            });
            heard.map_err(|error| raised.set(error)).is_ok()
        };
        let stop =
            Stop::new(clock.0, clock.1, (hear_signals || listener.is_some()).then_some(&poll));
        let initial = initial.map(to_moves);
        let found = py.detach(|| self.0.search(method, initial.as_deref(), threads.get(), &stop));
        let raised = raised.into_inner().or_else(|| py.check_signals().err());
        let solution = match found {
            Ok(solution) => solution,
            Err(error) => return Err(raised.unwrap_or_else(|| to_python(error))),
        };
        Ok(Solution {
            moves: pack(py, &solution.moves),
            lower_bound: solution.lower_bound,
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

/// `size` is stacks, height limit and blocks.
#[pyfunction]
fn generate(py: Python, size: [usize; 3], arrangement: &str, seed: u64) -> PyResult<Vec<Vec<u32>>> {
    let ([width, height, blocks], arrangement) = (size, named(&Arrangement::ALL, arrangement)?);
    Ok(py.detach(|| brp_core::generate(width, height, blocks, arrangement, seed)))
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
    module.add("ARRANGEMENTS", names(&Arrangement::ALL))?;
    module.add("CoreError", module.py().get_type::<CoreError>())?;
    module.add_class::<PyMethod>()?;
    module.add_class::<Problem>()?;
    module.add_class::<Solution>()?;
    module.add_function(wrap_pyfunction!(usable_cores, module)?)?;
    module.add_function(wrap_pyfunction!(generate, module)?)
}
