//! The function that reads a broker's export.

use super::Function;
use crate::sheet::arguments::EXPORT;
use crate::sheet::functions::positions;
use crate::sheet::options::Key::*;

pub fn functions() -> Vec<Function> {
    vec![
        Function::new(
            "POSITIONS",
            positions::positions,
            "A broker's list of positions as a book, to check by eye and pass to VALUE.",
        )
        .takes(&[EXPORT])
        .options(&[Multiplier, Exercise, Underlying, Today, Epoch, Errors])
        .example(r#"{"Symbol","Quantity","Mark";"XYZ",100,100;"XYZ240621C00105000",-2,4.27}"#, "underlying"),
    ]
}
