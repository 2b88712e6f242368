//! The documents of one Amalthea model, and the references between their elements.

use percent_encoding::percent_decode_str;
use roxmltree::{Document, Node};
use rustc_hash::FxHashMap;

use crate::project::quote;

pub(super) type Element<'a> = Node<'a, 'a>;

const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
const OLDEST_SCHEMA: [u32; 3] = [0, 9, 5];
const NEWEST_KNOWN_MAJOR: u32 = 3;

pub(super) fn children<'a>(parent: Element<'a>, tag: &'static str) -> impl Iterator<Item = Element<'a>> + use<'a> {
    parent.children().filter(move |child| child.tag_name().name() == tag)
}

pub(super) fn child<'a>(parent: Element<'a>, tag: &'static str) -> Option<Element<'a>> {
    children(parent, tag).next()
}

pub(super) fn name<'a>(element: Element<'a>) -> &'a str {
    element.attribute("name").unwrap_or_default()
}

/// Its class, such as `PeriodicStimulus`. Files state it only where the tag leaves it open.
pub(super) fn class<'a>(element: Element<'a>) -> &'a str {
    match (element.attribute((XSI, "type")), element.tag_name().name()) {
        (Some(class), _) => class.rsplit(':').next().unwrap_or(class),
        (None, "tasks") => "Task",
        (None, "isrs") => "ISR",
        (None, "runnables") => "Runnable",
        (None, "channels") => "Channel",
        (None, "features") => "HwFeature",
        (None, "featureCategories") => "HwFeatureCategory",
        (None, _) => "",
    }
}

/// Refuses a schema that counts otherwise. Returns a remark on one that is newer than those known.
pub(super) fn check_schema(document: &Document) -> Result<Option<String>, String> {
    let uris = document.root_element().namespaces().map(|namespace| namespace.uri());
    let uri = uris.filter(|uri| uri.contains("amalthea")).min().ok_or("the XML is not an Amalthea model")?;
    let version = uri.split('/').rfind(|part| part.starts_with(|c: char| c.is_ascii_digit())).unwrap_or_default();
    let numbers: Vec<u32> = version.split('.').map_while(|part| part.parse().ok()).collect();
    // The ITEA project's versions 1.x came before APP4MC's 0.7.
    if !uri.contains("app4mc") || numbers[..] < OLDEST_SCHEMA[..] {
        return Err(format!(
            "Amalthea schema {version:.20} ({}) is older than 0.9.5; migrate the model with APP4MC's model migration, then import it",
            quote(uri)
        ));
    }
    Ok((numbers[0] > NEWEST_KNOWN_MAJOR).then(|| format!("schema {version:.20} is read by the rules of 3.x")))
}

pub(super) struct Model<'a> {
    roots: Vec<Element<'a>>,
    /// By `xmi:id`, and by `name?type=Class`.
    by_key: FxHashMap<String, Vec<Element<'a>>>,
}

impl<'a> Model<'a> {
    pub fn of(documents: &'a [Document<'a>]) -> Self {
        let mut model = Self { roots: Vec::new(), by_key: FxHashMap::default() };
        for root in documents.iter().map(Document::root_element) {
            if root.tag_name().name() == "XMI" {
                model.roots.extend(root.children().filter(Node::is_element));
            } else {
                model.roots.push(root);
            }
            for element in root.descendants().filter(|node| node.is_element() && !node.has_attribute("href")) {
                let id = element.attributes().find(|a| a.name() == "id" && a.namespace().is_some());
                for key in id.map(|id| id.value().to_owned()).into_iter().chain(unique_name(element)) {
                    let elements = model.by_key.entry(key).or_default();
                    if elements.last() != Some(&element) {
                        elements.push(element);
                    }
                }
            }
        }
        model
    }

    /// The elements tagged `tag` in the `part` of every file, such as `swModel` and `tasks`.
    pub fn all(&self, part: &'static str, tag: &'static str) -> Vec<Element<'a>> {
        self.roots.iter().flat_map(|&root| children(root, part)).flat_map(|part| children(part, tag)).collect()
    }

    /// What a feature of an element refers to, whether written as an attribute or as children.
    pub fn targets(&self, element: Element<'a>, feature: &'static str) -> Vec<Result<Element<'a>, String>> {
        // A reference into another file may be preceded by its class, as in `am:Task file#id`.
        let is_class = |word: &&str| word.starts_with("am:") && !word.contains(['?', '#']);
        let written = element.attribute(feature).unwrap_or_default();
        let inline: Vec<&str> = if self.by_key.contains_key(written) {
            vec![written]
        } else {
            written.split_whitespace().filter(|word| !is_class(word)).collect()
        };
        let linked = children(element, feature).filter_map(|child| child.attribute("href"));
        inline.into_iter().chain(linked).map(|reference| self.resolve(element, reference)).collect()
    }

    pub fn target(&self, element: Element<'a>, feature: &'static str) -> Result<Element<'a>, String> {
        self.targets(element, feature)
            .into_iter()
            .next()
            .unwrap_or_else(|| Err(format!("a {} has no {feature}", class(element))))
    }

    fn resolve(&self, from: Element<'a>, reference: &str) -> Result<Element<'a>, String> {
        let fragment = reference.split_once('#').map_or(reference, |(_, fragment)| fragment);
        // Names are encoded as in a web form, and an href may be encoded once more.
        let decode = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let form = |text: &str| decode(&text.replace('+', " "));
        let found = (self.by_key.get(fragment))
            .or_else(|| self.by_key.get(&form(fragment)))
            .or_else(|| self.by_key.get(&decode(fragment)))
            .or_else(|| self.by_key.get(&form(&decode(fragment))));
        let shown = || quote(form(fragment).split("?type=").next().unwrap_or_default());
        match found.map(Vec::as_slice) {
            Some([only]) => Ok(*only),
            Some(several) => {
                let mut local = several.iter().filter(|element| std::ptr::eq(element.document(), from.document()));
                local
                    .next()
                    .filter(|_| local.next().is_none())
                    .copied()
                    .ok_or_else(|| format!("{} is defined more than once", shown()))
            }
            None => by_path(from, reference).ok_or_else(|| {
                format!("{} is not in the files given; import all files of a split model together", shown())
            }),
        }
    }
}

/// A name with its namespace, as references write it.
pub(super) fn qualified_name(element: Element) -> String {
    let space = element.attribute("namespace").or_else(|| child(element, "namespace")?.attribute("href"));
    match space.and_then(|space| space.rsplit('#').next()?.split('?').next()) {
        Some(space) => format!("{}.{}", percent_decode_str(space).decode_utf8_lossy(), name(element)),
        None => name(element).to_owned(),
    }
}

fn unique_name(element: Element) -> Option<String> {
    element.attribute("name")?;
    match class(element) {
        "" | "Group" => None,
        "HwFeature" => Some(format!("{}/{}?type=HwFeature", name(element.parent()?), name(element))),
        class => Some(format!("{}?type={class}", qualified_name(element))),
    }
}

/// Follows `//@swModel/@runnables.2` within one file.
fn by_path<'a>(from: Element<'a>, reference: &str) -> Option<Element<'a>> {
    let mut steps = reference.trim_start_matches('#').strip_prefix("//@")?.split("/@");
    steps.try_fold(from.document().root_element(), |parent, step| {
        let (tag, position) = step.split_once('.').unwrap_or((step, "0"));
        parent.children().filter(|child| child.tag_name().name() == tag).nth(position.parse().ok()?)
    })
}
