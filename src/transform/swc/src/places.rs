//! The tracked functions, and the objects on the way to them.

pub struct Api {
    pub name: &'static str,
    global: Option<&'static str>,
    package: Option<&'static str>,
    export: Option<&'static str>,
    common: bool,
}

impl Api {
    /// A common name counts only beside its package, or the last key of its global.
    fn is_plausible_in(&self, source: &str) -> bool {
        let holder = self.global.and_then(|global| global.rsplit('.').next());
        let mut origins = self.package.into_iter().chain(holder);
        !self.common || origins.any(|origin| source.contains(origin))
    }
}

const APIS: &[Api] = include!(concat!(env!("OUT_DIR"), "/apis.rs"));

/// Whether the text names anything that would make the file worth transforming.
pub fn may_hold_tracked_call(source: &str) -> bool {
    let names: Vec<&[u8]> = APIS
        .iter()
        .filter(|api| api.is_plausible_in(source))
        .map(|api| api.name.as_bytes())
        .collect();
    let mut words = source
        .as_bytes()
        .split(|byte| !byte.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());

    words.any(|word| names.contains(&word))
        // A default export goes by any name, so its package gives it away.
        || APIS
            .iter()
            .filter_map(|api| api.export.and(api.package))
            .any(|package| source.contains(package))
}

/// A tracked function, or an object on the way to one: `window`, `wp.blocks`, a package.
#[derive(Clone, Copy)]
pub struct Place(usize);

impl Place {
    pub const GLOBAL_OBJECT: Self = Self(0);
    /// Has a member for each package.
    pub const PACKAGES: Self = Self(1);
}

#[derive(Default)]
struct Contents {
    api: Option<&'static Api>,
    members: Vec<(&'static str, Place)>,
}

pub struct Places(Vec<Contents>);

impl Places {
    pub fn new() -> Self {
        let mut places = Self(vec![Contents::default(), Contents::default()]);
        for name in ["window", "self", "globalThis"] {
            places.link(Place::GLOBAL_OBJECT, name, Place::GLOBAL_OBJECT);
        }
        for api in APIS {
            if let Some(global) = api.global {
                let keys = global.split('.').chain([api.name]);
                let function =
                    keys.fold(Place::GLOBAL_OBJECT, |place, key| places.ensure(place, key));
                places.0[function.0].api = Some(api);
            }
            if let Some(package) = api.package {
                let namespace = places.ensure(Place::PACKAGES, package);
                // Bundlers map a package to a global, which is then its own default export.
                places.link(namespace, "default", namespace);
                let function = places.ensure(namespace, api.export.unwrap_or(api.name));
                places.0[function.0].api = Some(api);
            }
        }
        places
    }

    pub fn member(&self, place: Place, name: &str) -> Option<Place> {
        let mut members = self.0[place.0].members.iter();
        members.find_map(|&(key, member)| (key == name).then_some(member))
    }

    pub fn has_members(&self, place: Place) -> bool {
        !self.0[place.0].members.is_empty()
    }

    pub fn api(&self, place: Place) -> Option<&'static Api> {
        self.0[place.0].api
    }

    fn link(&mut self, place: Place, name: &'static str, member: Place) {
        self.0[place.0].members.push((name, member));
    }

    fn ensure(&mut self, place: Place, name: &'static str) -> Place {
        self.member(place, name).unwrap_or_else(|| {
            let member = Place(self.0.len());
            self.0.push(Contents::default());
            self.link(place, name, member);
            member
        })
    }
}
