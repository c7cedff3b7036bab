//! `rbm explain`.

use super::print;
use crate::{
    diagnostics,
    error::{Error, Result},
};

pub fn explain(code: Option<&str>, as_markdown: bool) -> Result<()> {
    print(&match code {
        Some(code) => diagnostics::explain(code).map_err(Error::input)?,
        None if as_markdown => diagnostics::manual(),
        None => diagnostics::list(),
    })
}
