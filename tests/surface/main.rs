//! `SURFACE` on simulated chains, whose true prices come from code that shares nothing with the library.

#[macro_use]
#[path = "../support/sheet.rs"]
mod sheet;

mod american;
mod dynamics;
mod european;
mod events;
mod futures;
mod layouts;
mod markets;
mod misreads;
mod refusals;
mod vols;
