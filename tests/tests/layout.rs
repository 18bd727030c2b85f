//! Imports run one way, a type's methods stay in its folder, and the library knows no front end.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use syn::visit::{self, Visit};

/// The names that lead from a crate's root to a module, or to an item.
type Route = Vec<String>;
type Graph = BTreeMap<Route, BTreeSet<Route>>;

/// What one file names.
#[derive(Default)]
struct Module {
    children: Vec<String>,
    imports: BTreeMap<String, Route>,
    paths: Vec<Route>,
    /// The types that it adds methods to.
    implemented: Vec<String>,
    /// Its text, up to any tests.
    text: String,
}

impl Module {
    fn import(&mut self, mut route: Route, tree: &syn::UseTree) {
        let (name, known_as) = match tree {
            syn::UseTree::Path(path) => {
                route.push(path.ident.to_string());
                return self.import(route, &path.tree);
            }
            syn::UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.import(route.clone(), tree));
            }
            syn::UseTree::Glob(_) => return self.paths.push(route),
            syn::UseTree::Name(name) => (&name.ident, &name.ident),
            syn::UseTree::Rename(rename) => (&rename.ident, &rename.rename),
        };
        route.push(name.to_string());
        self.imports.insert(known_as.to_string(), route.clone());
        self.paths.push(route);
    }
}

impl Visit<'_> for Module {
    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if item.content.is_none() {
            self.children.push(item.ident.to_string());
        } else if item.ident != "tests" {
            visit::visit_item_mod(self, item);
        }
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.import(Route::new(), &item.tree);
    }

    fn visit_item_impl(&mut self, item: &syn::ItemImpl) {
        if let (None, syn::Type::Path(name)) = (&item.trait_, &*item.self_ty) {
            self.implemented.push(name.path.segments[0].ident.to_string());
        }
        visit::visit_item_impl(self, item);
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths.push(path.segments.iter().map(|part| part.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }
}

struct Crate(BTreeMap<Route, Module>);

impl Crate {
    fn read(source: &Path) -> Self {
        let (mut modules, mut pending) = (BTreeMap::new(), vec![Route::new()]);
        while let Some(route) = pending.pop() {
            let place = source.join(route.join("/"));
            let files = [place.join("lib.rs"), place.join("mod.rs"), place.with_extension("rs")];
            let text = files.iter().find_map(|file| fs::read_to_string(file).ok()).unwrap();
            let code = text.split("#[cfg(test)]").next().unwrap().into();
            let mut module = Module { text: code, ..Module::default() };
            module.visit_file(&syn::parse_file(&text).unwrap());
            pending.extend(
                module
                    .children
                    .iter()
                    .map(|name| [&route[..], std::slice::from_ref(name)].concat()),
            );
            modules.insert(route, module);
        }
        Self(modules)
    }

    /// The module that defines what a path names, through any re-exports. Nothing if it is foreign.
    fn definer(&self, from: &Route, path: &[String]) -> Option<Route> {
        let mut at = from.clone();
        for (index, name) in path.iter().enumerate() {
            match &**name {
                "crate" => at.clear(),
                "super" => drop(at.pop()),
                "self" => {}
                _ if self.0[&at].children.contains(name) => at.push(name.clone()),
                _ if index == 0 => return None,
                _ => {
                    return self.0[&at]
                        .imports
                        .get(name)
                        .map_or(Some(at.clone()), |path| self.definer(&at, path));
                }
            }
        }
        Some(at)
    }

    /// Which modules import which, with those below this depth counted as part of their folder.
    fn imports(&self, depth: usize) -> Graph {
        let folder = |route: &Route| route[..route.len().min(depth)].to_vec();
        let mut graph = Graph::new();
        for (route, module) in &self.0 {
            let used = module.paths.iter().filter_map(|path| self.definer(route, path));
            let others = used.map(|used| folder(&used)).filter(|used| *used != folder(route));
            graph.entry(folder(route)).or_default().extend(others);
        }
        graph
    }
}

/// What is left when modules that import nothing are taken away, again and again.
fn circles(mut graph: Graph) -> Graph {
    while let Some(lowest) = graph.iter().find(|(_, used)| used.is_empty()).map(|(m, _)| m.clone())
    {
        graph.remove(&lowest);
        graph.values_mut().for_each(|used| _ = used.remove(&lowest));
    }
    graph
}

fn crates() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates")
}

#[test]
fn no_modules_or_folders_of_any_crate_import_each_other() {
    for folder in fs::read_dir(crates()).unwrap().map(|entry| entry.unwrap().path()) {
        let source = Crate::read(&folder.join("src"));
        for depth in 1..=3 {
            assert_eq!(circles(source.imports(depth)), Graph::new(), "{}", folder.display());
        }
    }
}

#[test]
fn a_circle_through_a_re_export_is_found() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("lib.rs", "mod a; mod b; pub use a::A;"),
        ("a.rs", "pub struct A(crate::b::B);"),
        ("b.rs", "use crate::{A}; pub struct B;"),
    ];
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    assert!(circles(Crate::read(folder.path()).imports(1)).contains_key(&vec!["b".to_string()]));
}

#[test]
fn folders_are_declared_in_the_order_of_the_data_and_keep_their_types() {
    for name in ["layerpot", "geometry", "treecode"] {
        let source = Crate::read(&crates().join(name).join("src"));
        let order = &source.0[&Route::new()].children;
        let place = |folder: &Route| order.iter().position(|name| Some(name) == folder.first());
        for (folder, used) in source.imports(1).iter().filter(|(folder, _)| !folder.is_empty()) {
            assert!(used.iter().all(|used| place(used) < place(folder)), "{folder:?}: {used:?}");
        }
        for (route, module) in &source.0 {
            for path in module.implemented.iter().filter_map(|name| module.imports.get(name)) {
                let home = source.definer(route, path).unwrap();
                assert_eq!(home.first(), route.first(), "{route:?} adds methods to {path:?}");
            }
        }
    }
}

#[test]
fn no_crate_of_the_library_names_a_flag_of_the_command() {
    for name in ["base", "memory", "formats", "geometry", "treecode", "krylov", "layerpot"] {
        for (route, module) in Crate::read(&crates().join(name).join("src")).0 {
            let is_flag = |rest: &str| rest.starts_with(|c: char| c.is_ascii_lowercase());
            assert!(!module.text.split("--").skip(1).any(is_flag), "{name} {route:?}");
        }
    }
}

#[test]
fn the_sum_needs_no_geometry_and_the_operator_no_grid() {
    let manifest = fs::read_to_string(crates().join("treecode/Cargo.toml")).unwrap();
    assert!(manifest.contains("layerpot-base") && !manifest.contains("layerpot-geometry"));
    let imports = Crate::read(&crates().join("layerpot/src")).imports(1);
    for folder in ["points", "potential", "operator"] {
        let used = imports[&vec![folder.to_string()]].iter().flatten();
        assert!(used.clone().any(|name| name == "diagnostics"));
        assert!(!used.into_iter().any(|name| name == "surface" || name == "settings"), "{folder}");
    }
}
