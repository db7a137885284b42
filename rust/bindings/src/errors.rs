//! An exception class for each error of the core, with its fields as attributes.

use brp_core::{Error, Fault, Refusal};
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
exceptions!(
    Overfull,
    Infeasible,
    IllegalMove,
    OtherGroup,
    OtherZone,
    Unfinished,
    Undecided,
    OverLimit,
    Refused,
    NoRoom
);

fn raised<E: PyTypeInfo>(text: String, fields: &[(&str, usize)]) -> PyErr {
    let error = PyErr::new::<E, _>(text);
    let set_fields = |py: Python| -> PyResult<()> {
        for &(name, value) in fields {
            error.value(py).setattr(name, value)?;
        }
        Ok(())
    };
    match Python::try_attach(set_fields) {
        Some(Err(failure)) => failure,
        Some(Ok(())) | None => error,
    }
}

pub fn refused(refusal: Refusal) -> PyErr {
    let text = refusal.to_string();
    if refusal.is_for_room() { NoRoom::new_err(text) } else { Refused::new_err(text) }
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
        Error::IllegalMove { index, fault: Fault::OtherGroup } => {
            raised::<OtherGroup>(text, &[("index", index)])
        }
        Error::IllegalMove { index, fault: Fault::OtherZone } => {
            raised::<OtherZone>(text, &[("index", index)])
        }
        Error::IllegalMove { index, fault } => {
            raised::<IllegalMove>(fault.to_string(), &[("index", index)])
        }
        Error::Invalid(_) => CoreError::new_err(text),
        Error::Undecided(_) => Undecided::new_err(text),
        Error::PlanTooLong | Error::BeamTooWide { .. } => OverLimit::new_err(text),
        Error::Internal(_) => PyRuntimeError::new_err(text),
    }
}
