//! No released Rust item is changed or removed.
//!
//! `tests/baseline/rust_api.txt` has one fact to a line. As in the other baselines, a compatible addition brings only
//! new lines, and any other change takes a line away.

use public_api::PublicItem;
use public_api::tokens::Token;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Command;

/// What a crate makes public.
struct Api {
    facts: BTreeSet<String>,
    /// The shortest path of a type, by each of its paths. Which one public-api writes depends on private modules.
    shortest: BTreeMap<String, String>,
}

fn is_in_path(character: char) -> bool {
    character.is_alphanumeric() || "_:".contains(character)
}

/// The first path into the crate, which for anything but an `impl` is the item's own.
fn path_of(item: &PublicItem) -> String {
    item.to_string().split(|it| !is_in_path(it)).find(|word| word.starts_with("penta")).unwrap().to_owned()
}

/// The word that declares an item. A field or a variant has none.
fn kind_of(item: &PublicItem) -> Option<&str> {
    let before_path = item.tokens().take_while(|token| token.text() != "penta");
    before_path.filter(|token| matches!(token, Token::Kind(_) | Token::Keyword(_))).map(Token::text).next()
}

/// The items that say something of their own, whatever the compiler.
fn items(json: &Path) -> Vec<PublicItem> {
    let list = |has_auto_traits: bool| {
        let builder = public_api::Builder::from_rustdoc_json(json).omit_blanket_impls(true);
        let api = builder.omit_auto_trait_impls(!has_auto_traits).build();
        api.expect("public-api must be recent enough for this rustdoc").into_items()
    };
    let mut items: Vec<_> = list(false).collect();
    // The other automatic traits come and go with the compiler's version.
    let is_promised =
        |text: &str| text.starts_with("impl core::marker::Send") || text.starts_with("impl core::marker::Sync");
    items.extend(list(true).filter(|item| is_promised(&item.to_string())));
    let is_trait_impl = |item: &PublicItem| kind_of(item) == Some("impl") && item.to_string().contains(" for ");
    let trait_impls: BTreeSet<_> = items.iter().filter(|item| is_trait_impl(item)).map(PublicItem::id).collect();
    items.retain(|item| match kind_of(item) {
        Some("impl") => is_trait_impl(item) && !item.to_string().contains("StructuralPartialEq"),
        Some("fn") => item.parent_id().is_none_or(|parent| !trait_impls.contains(&parent)),
        _ => true,
    });
    items
}

impl Api {
    /// Runs a command that ends in rustdoc's arguments, and reads what it writes into `folder`.
    fn new(rustdoc: &mut Command, folder: &Path) -> Self {
        // JSON output is unstable, and the variable lets a stable compiler give it.
        let done = rustdoc.env("RUSTC_BOOTSTRAP", "1").args(["-Zunstable-options", "--output-format=json"]).output();
        let done = done.expect("rustdoc must be installed");
        assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
        let items = items(&folder.join("penta.json"));

        let mut api = Self { facts: BTreeSet::new(), shortest: BTreeMap::new() };
        let mut facts: Vec<_> = items.iter().map(PublicItem::to_string).collect();
        for item in items.iter().filter(|item| matches!(kind_of(item), Some("struct" | "enum" | "type" | "trait"))) {
            let paths = items.iter().filter(|other| other.id() == item.id()).map(path_of);
            api.shortest.insert(path_of(item), paths.min_by_key(|path| (path.len(), path.clone())).unwrap());
            facts.push(format!("path {}", path_of(item)));
            // A program may match or build all of such a type, so one more field or variant would break it.
            let members = items.iter().filter(|it| it.parent_id() == Some(item.id()) && kind_of(it).is_none());
            let members: BTreeSet<_> = members.map(PublicItem::id).collect();
            if !members.is_empty() && !item.to_string().contains("#[non_exhaustive]") {
                facts.push(format!("{item} has {} members", members.len()));
            }
        }
        api.facts = facts.iter().map(|fact| api.reworded(fact)).collect();
        api
    }

    /// A fact with one path for each of the crate's types, and none for the standard library's, which move.
    fn reworded(&self, fact: &str) -> String {
        if fact.starts_with("path ") {
            return fact.to_owned();
        }
        let shorten = |word: &str| {
            if ["core::", "alloc::", "std::"].iter().any(|library| word.starts_with(library)) {
                return word.rsplit("::").next().unwrap().to_owned();
            }
            let is_under = |path: &str| {
                word.strip_prefix(path).is_some_and(|rest| !rest.starts_with(|it: char| it != ':' && is_in_path(it)))
            };
            let known = self.shortest.iter().find(|(path, _)| is_under(path));
            known.map_or(word.to_owned(), |(path, shortest)| word.replacen(path, shortest, 1))
        };
        fact.split_inclusive(|it| !is_in_path(it)).map(shorten).collect()
    }

    /// The lines of a baseline that no longer hold.
    fn broken<'a>(&self, baseline: &'a str) -> Vec<&'a str> {
        baseline.lines().filter(|line| !self.facts.contains(&self.reworded(line))).collect()
    }

    /// The baseline with the facts that it lacks after it.
    fn extended(&self, baseline: &str) -> String {
        let known: BTreeSet<_> = baseline.lines().map(|line| self.reworded(line)).collect();
        self.facts.difference(&known).fold(baseline.to_owned(), |text, fact| text + fact + "\n")
    }
}

#[test]
fn the_public_items_keep_to_their_baseline() {
    // A folder of its own, or RUSTC_BOOTSTRAP would make the next build start again.
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("public-items");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["rustdoc", "--lib", "--locked", "--target-dir"]).arg(&target).arg("--");
    let api = Api::new(&mut cargo, &target.join("doc"));
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/baseline/rust_api.txt");
    let baseline = fs::read_to_string(&path).unwrap();
    let broken = api.broken(&baseline);
    assert!(broken.is_empty(), "These released lines of rust_api.txt no longer hold:\n{}", broken.join("\n"));
    if std::env::var_os("PENTA_REWRITE").is_some() {
        fs::write(&path, api.extended(&baseline)).unwrap();
    }
}

const SAMPLE: &str = "
    pub mod contract {
        #[derive(Clone, PartialEq)] pub enum Right { Call, Put }
        #[non_exhaustive] pub enum Model { Penta, Quad }
    }
    mod pricing {
        #[non_exhaustive] pub struct Trade { pub right: crate::Right, pub model: crate::contract::Model, cache: u8 }
        impl Trade { pub fn price(&self, steps: u32) -> Option<f64> { None } }
    }
    pub use contract::Right;
    pub use pricing::Trade;
";

/// The items of the sample, once each `from` is replaced.
fn sample(test: &str, from: &str, to: &str) -> Api {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(test);
    fs::create_dir_all(&folder).unwrap();
    assert!(SAMPLE.contains(from));
    fs::write(folder.join("penta.rs"), SAMPLE.replace(from, to)).unwrap();
    let mut rustdoc = Command::new("rustdoc");
    Api::new(rustdoc.arg(folder.join("penta.rs")).args(["--edition=2024", "--out-dir"]).arg(&folder), &folder)
}

#[test]
fn a_change_is_caught() {
    let baseline = sample("changed", "", "").extended("");
    for (from, to, reported) in [
        ("pub fn price", "fn price", "Trade::price"),
        ("steps: u32", "steps: u64", "Trade::price"),
        ("Option<f64>", "Option<f32>", "Trade::price"),
        ("pub right", "right", "Trade::right"),
        ("Penta, Quad", "Penta", "Model::Quad"),
        ("Call, Put", "Call, Put, Straddle", "Right has 2 members"),
        ("pub enum Right", "#[non_exhaustive] pub enum Right", "pub enum penta::Right"),
        ("Clone, ", "", "impl Clone for penta::Right"),
        ("cache: u8", "cache: std::cell::Cell<u8>", "impl Sync for penta::Trade"),
        ("pub use contract::Right", "use contract::Right", "path penta::Right"),
        ("pub mod contract", "mod contract", "path penta::contract::Right"),
    ] {
        let broken = sample("changed", from, to).broken(&baseline).join("\n");
        assert!(broken.contains(reported), "{to}: {broken}");
    }
}

#[test]
fn an_addition_or_a_private_change_passes_and_only_appends() {
    let baseline = sample("added", "", "").extended("");
    for (from, to, new_lines) in [
        ("pricing", "moved", 0),
        (
            "#[derive(Clone, PartialEq)] pub enum Right { Call, Put }",
            "mod moved { #[derive(Clone, PartialEq)] pub enum Right { Call, Put } } pub use moved::Right;",
            0,
        ),
        ("steps", "count", 0),
        ("cache: u8", "cache: std::sync::Mutex<u8>", 0),
        ("cache: u8", "cache: u8, pub quantity: f64", 1),
        ("Penta, Quad", "Penta, Quad, Nig", 1),
        ("Clone, ", "Clone, Debug, ", 1),
        ("impl Trade {", "impl Trade { pub fn delta(&self) {} } impl Trade {", 1),
        ("pub use contract::Right", "pub use contract::{Model, Right}", 1),
    ] {
        let api = sample("added", from, to);
        assert_eq!(api.broken(&baseline), [""; 0], "{to}");
        let extended = api.extended(&baseline);
        assert_eq!(extended.strip_prefix(&baseline).unwrap().lines().count(), new_lines, "{to}: {extended}");
    }
}
