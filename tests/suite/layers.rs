//! The layering of `src`, read from its imports and paths. Test modules do not count.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::{self, Visit};

/// Each layer may use only those before it.
const LAYERS: [&str; 16] = [
    "error",
    "math",
    "curve",
    "patch",
    "solid",
    "style",
    "scene",
    "view",
    "batch",
    "tessellate",
    "reference",
    "cpu",
    "gpu",
    "backend",
    "render",
    "formats",
];

/// These back ends are reached only through `Backend`, so that each stays a check on the others.
const BEHIND_BACKEND: [&str; 2] = ["reference", "cpu"];

type Name = Vec<String>;

/// What one file mentions, as written.
#[derive(Default)]
struct Module {
    children: Vec<String>,
    imports: BTreeMap<String, Name>,
    /// Every path but those of re-exports.
    paths: Vec<Name>,
}

impl Module {
    fn import(&mut self, mut path: Name, tree: &syn::UseTree, is_re_export: bool) {
        let (item, alias) = match tree {
            syn::UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(path, &step.tree, is_re_export);
            }
            syn::UseTree::Group(group) => {
                let each = |tree| self.import(path.clone(), tree, is_re_export);
                return group.items.iter().for_each(each);
            }
            syn::UseTree::Glob(_) => return self.paths.push(path),
            syn::UseTree::Name(name) => (&name.ident, None),
            syn::UseTree::Rename(name) => (&name.ident, Some(name.rename.to_string())),
        };
        path.extend((item != "self").then(|| item.to_string()));
        let name = alias.unwrap_or_else(|| path[path.len() - 1].clone());
        self.paths.extend((!is_re_export).then(|| path.clone()));
        self.imports.insert(name, path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        let mut conditions = (module.attrs.iter()).filter_map(|a| a.meta.require_list().ok());
        if !conditions.any(|condition| condition.tokens.to_string().contains("test")) {
            let name = module.content.is_none().then(|| module.ident.to_string());
            self.children.extend(name);
            visit::visit_item_mod(self, module);
        }
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        let is_re_export = !matches!(item.vis, syn::Visibility::Inherited);
        self.import(Vec::new(), &item.tree, is_re_export);
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            let steps = path.segments.iter().map(|step| step.ident.to_string());
            self.paths.push(steps.collect());
        }
        visit::visit_path(self, path);
    }
}

#[derive(Default)]
struct Crate(BTreeMap<Name, Module>);

impl Crate {
    fn read(&mut self, name: Name) {
        let base = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).join(name.join("/"));
        let files = [
            base.join("lib.rs"),
            base.join("mod.rs"),
            base.with_extension("rs"),
        ];
        let file = files.iter().find(|file| file.exists()).unwrap();
        let mut module = Module::default();
        module.visit_file(&syn::parse_file(&std::fs::read_to_string(file).unwrap()).unwrap());
        for child in &module.children {
            self.read([&name[..], std::slice::from_ref(child)].concat());
        }
        self.0.insert(name, module);
    }

    /// The module that defines what a path in module `at` names. Other crates resolve to `at`.
    fn resolve(&self, at: &[String], path: &[String]) -> Name {
        let Some((first, rest)) = path.split_first() else {
            return at.to_vec();
        };
        let module = &self.0[at];
        match (first.as_str(), module.imports.get(first)) {
            ("crate", _) => self.resolve(&[], rest),
            ("self", _) => self.resolve(at, rest),
            ("super", _) => self.resolve(&at[..at.len() - 1], rest),
            _ if module.children.contains(first) => self.resolve(&[at, &path[..1]].concat(), rest),
            (_, Some(import)) if import[0] != *first => self.resolve(at, &[import, rest].concat()),
            _ => at.to_vec(),
        }
    }
}

/// Each pair of modules of which the first uses the second.
fn uses() -> BTreeSet<(Name, Name)> {
    let mut source = Crate::default();
    source.read(Vec::new());
    let mut uses = BTreeSet::new();
    for (name, module) in &source.0 {
        let targets = module.paths.iter().map(|path| source.resolve(name, path));
        let targets = targets.filter(|target| target != name && !target.is_empty());
        uses.extend(targets.map(|target| (name.clone(), target)));
    }
    uses
}

#[test]
fn each_layer_uses_only_earlier_ones() {
    let uses = uses();
    // `Backend` names `Batch` by its re-export at the root.
    let name = |path: &str| path.split("::").map(String::from).collect();
    assert!(uses.contains(&(name("backend::calls"), name("batch::curves"))));

    let rank = |module: &Name| {
        let rank = LAYERS.iter().position(|layer| *layer == module[0]);
        rank.unwrap_or_else(|| panic!("`{}` has no place in LAYERS", module[0]))
    };
    let faults = uses.iter().filter(|(user, used)| {
        let is_hidden = BEHIND_BACKEND.contains(&used[0].as_str()) && user[0] != "backend";
        rank(user) < rank(used) || (is_hidden && user[0] != used[0])
    });
    let faults = faults.map(|(user, used)| format!("{} uses {}", user.join("::"), used.join("::")));
    assert_eq!(faults.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn sibling_modules_form_no_cycle() {
    // A use counts between the two siblings that hold its ends. A `mod.rs` is a sibling too.
    let siblings = |(user, used): &(Name, Name)| {
        let shared = user.iter().zip(used).take_while(|(a, b)| a == b).count();
        [user, used].map(|name| match name.get(..=shared) {
            Some(sibling) => sibling.join("/"),
            None => name.join("/") + "/mod.rs",
        })
    };
    let mut edges: BTreeSet<_> = uses().iter().map(siblings).collect();
    // A pattern is a scene, which makes that type recursive.
    edges.retain(|[user, used]| {
        user != "scene/pattern" || !["scene/tree", "scene/shape"].contains(&&**used)
    });
    // An edge is on no cycle if nothing leads to its start, or nothing leaves its end.
    loop {
        let all = edges.clone();
        edges.retain(|[a, b]| all.iter().any(|e| e[1] == *a) && all.iter().any(|e| e[0] == *b));
        if edges.len() == all.len() {
            break;
        }
    }
    assert!(edges.is_empty(), "these uses form cycles: {edges:?}");
}
