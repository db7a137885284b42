//! An exception class for each error of the core, with its fields as attributes.

use brp_core::{Error, Refusal};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::{PyTypeInfo, create_exception};

create_exception!(_core, CoreError, PyValueError);

macro_rules! exceptions {
    ($($name:ident),*) => {
        $(create_exception!(_core, $name, CoreError);)*

        pub fn add_to(module: &Bound<PyModule>) -> PyResult<()> {
            $(module.add(stringify!($name), module.py().get_type::<$name>())?;)*
            module.add("CoreError", module.py().get_type::<CoreError>())
        }
    };
}
exceptions!(Overfull, Infeasible, IllegalMove, Unfinished, Undecided, OverLimit, Refused, NoRoom);

fn raised<E: PyTypeInfo>(text: String, fields: &[(&str, usize)]) -> PyErr {
    let error = PyErr::new::<E, _>(text);
    let set =
        |py: Python| fields.iter().try_for_each(|&(name, at)| error.value(py).setattr(name, at));
    Python::try_attach(set).and_then(Result::err).unwrap_or(error)
}

pub fn refused(refusal: Refusal) -> PyErr {
    (if refusal.is_for_room() { NoRoom::new_err } else { Refused::new_err })(refusal.to_string())
}

pub fn to_python(error: Error) -> PyErr {
    let text = error.to_string();
    match error {
        Error::Overfull { stack } => raised::<Overfull>(text, &[("stack", stack)]),
        Error::Infeasible { stack, tier } => {
            raised::<Infeasible>(text, &[("stack", stack), ("tier", tier)])
        }
        Error::Unfinished { stack, tier } => {
            raised::<Unfinished>(text, &[("stack", stack), ("tier", tier)])
        }
        Error::IllegalMove { index, fault } => {
            raised::<IllegalMove>(fault.to_string(), &[("index", index)])
        }
        Error::Invalid(_) => PyValueError::new_err(text),
        Error::Undecided(_) => Undecided::new_err(text),
        Error::PlanTooLong | Error::BeamTooWide { .. } => OverLimit::new_err(text),
        Error::Internal(_) => PyRuntimeError::new_err(text),
    }
}
