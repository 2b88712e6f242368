//! Seeded vehicles.

use failop_core::project::*;
use fastrand::Rng;

fn micros(micros: u64) -> Option<Time> {
    Some(Time::from_nanos(micros * 1000))
}

fn hardware(nodes: usize, supplies: usize, budget_us: u64) -> Project {
    let mut project = Project::default();
    project.fault_recovery = micros(50_000);
    project.supplies = (0..supplies).map(|k| Supply::new(format!("p{k}"))).collect();
    for k in 0..nodes {
        let mut node = Node::new(format!("n{k}"));
        (node.supply, node.time_budget) = (Some(project.supplies[k % supplies].id.clone()), micros(budget_us));
        project.nodes.push(node);
    }
    project
}

fn add_features(project: &mut Project, count: usize, random: &mut Rng) {
    for k in 0..count {
        let mut feature = Feature::new(format!("f{k}"));
        feature.components =
            (0..random.usize(1..3)).map(|_| random.choice(&project.components).unwrap().id.clone()).collect();
        project.features.push(feature);
    }
}

/// A vehicle small enough for brute force, which may use any field that bears on a deployment.
pub fn small(seed: u64) -> Project {
    let random = &mut Rng::with_seed(seed);
    let mut project = hardware(random.usize(2..=4), *random.choice(&[1, 2, 2, 2, 2, 2, 2, 3, 3]).unwrap(), 1);
    let (memory, periods, priorities) = (random.u8(..3) == 0, random.u8(..4) == 0, random.u8(..4) == 0);
    // Times with no common divisor overflow Z3's pseudo-Boolean weights.
    let unit_ns = if random.u8(..5) == 0 { 1_000_000_000 } else { 100_000 };
    let time = |random: &mut Rng, range| {
        Some(Time::from_nanos(random.u64(range) * unit_ns + random.u64(..=unit_ns / 1_000_000)))
    };
    project.clustering = *random.choice(Clustering::ALL).unwrap();
    project.policy = if random.u8(..3) == 0 { Policy::Points } else { Policy::RequirementsFirst };
    project.standby_on_last_supply = random.u8(..3) == 0;
    project.cycle = periods.then(|| Time::from_millis(10));
    project.depth = random.bool().then(|| random.u32(1..4));
    for node in &mut project.nodes {
        node.time_budget = time(random, 9..20);
        node.ram = (memory && random.u8(..4) > 0).then(|| Kib(random.u64(6..16)));
        node.flash = (memory && random.bool()).then(|| Kib(random.u64(7..20)));
    }
    for k in 0..random.usize(2..=5) {
        let mut component = Component::new(format!("c{k}"));
        component.asil = random.choice([Asil::Qm, Asil::B, Asil::D]);
        component.fail_op = random
            .choice([0, 0, 1, 1, 1, 2, 3])
            .unwrap()
            .min(project.nodes.len() as u32 - u32::from(random.u8(..20) > 0));
        component.wcet = time(random, 2..10);
        component.min_ftt = random.choice([20, 50, 200]).map(Time::from_millis);
        component.period = (periods && random.bool()).then(|| Time::from_millis(random.u64(7..30)));
        (component.ram, component.flash) = (Kib(random.u64(0..7)), Kib(random.u64(0..7)));
        component.cluster = (random.u8(..3) == 0).then(|| format!("label{}", random.u8(..2)));
        let most = if random.bool() { 12 } else { 1_000_000 };
        component.priority = (priorities && random.bool())
            .then(|| Priority { master: random.u32(1..=most), standby: random.u32(1..=most) });
        project.components.push(component);
    }
    add_features(&mut project, random.usize(0..4), random);
    let (components, nodes) = (project.components.clone(), project.nodes.clone());
    let pair =
        |random: &mut Rng| (random.choice(&components).unwrap().id.clone(), random.choice(&nodes).unwrap().id.clone());
    for _ in 0..random.choice([0, 0, 0, 1, 2, 3]).unwrap() {
        let (component, node) = pair(random);
        let role = *random
            .choice(&[PinRole::Master, PinRole::Forbidden, *Rng::with_seed(seed).choice(PinRole::ALL).unwrap()])
            .unwrap();
        project.pins.push(Pin { component, node, role });
    }
    for _ in 0..random.choice([0, 0, 4, 12]).unwrap() {
        let (component, node) = pair(random);
        let node = if random.u8(..12) == 0 { "gone".into() } else { node };
        project.placement.push(Placement { component, node, role: *random.choice(Role::ALL).unwrap() });
    }
    project
}

/// The mix of a [`sized`] vehicle.
#[derive(Clone, Copy)]
pub struct Mix {
    /// Relative frequencies of `fail_op` 0 to 3.
    pub fail_ops: [usize; 4],
    pub hot_percent: u8,
    pub load_percent: u64,
    pub ram: bool,
}

pub const TYPICAL: Mix = Mix { fail_ops: [5, 3, 2, 1], hot_percent: 60, load_percent: 92, ram: false };
/// Where the passive copies lie decides whether these survive.
pub const MOSTLY_COLD: Mix = Mix { fail_ops: [3, 5, 2, 0], hot_percent: 10, load_percent: 67, ram: false };

/// An unpinned vehicle with a cluster for each component.
pub fn sized(nodes: usize, components: usize, mix: Mix, seed: u64) -> Project {
    let random = &mut Rng::with_seed(seed);
    let mut project = hardware(nodes, 2, 10_000);
    project.clustering = Clustering::PerComponent;
    let fail_ops: Vec<u32> =
        (0..4).flat_map(|k| vec![k as u32; mix.fail_ops[k]]).filter(|&k| (k as usize) < nodes).collect();
    let mut sizes = Vec::new();
    for k in 0..components {
        let mut component = Component::new(format!("c{k}"));
        component.asil = random.choice(Asil::ALL).copied();
        component.fail_op = *random.choice(&fail_ops).unwrap();
        let hot = component.fail_op > 0 && random.u8(..100) < mix.hot_percent;
        component.min_ftt = Some(Time::from_millis(if hot { 20 } else { 200 }));
        sizes.push(([random.u64(10..100), random.u64(10..100)], 1 + u64::from(hot)));
        project.components.push(component);
    }
    let total = |k: usize| sizes.iter().map(|(size, instances)| size[k] * instances).sum::<u64>();
    for (component, (size, _)) in project.components.iter_mut().zip(&sizes) {
        let scaled = |k: usize| size[k] * nodes as u64 * 100 * mix.load_percent / total(k);
        (component.wcet, component.ram) = (micros(scaled(0).max(1)), Kib(scaled(1)));
    }
    project.nodes.iter_mut().for_each(|node| node.ram = mix.ram.then_some(Kib(10_000)));
    add_features(&mut project, components / 3, random);
    project
}

/// Adds aggregates, a sparse network, needs, fallbacks and failure rates.
pub fn wire(project: &mut Project, seed: u64) {
    let random = &mut Rng::with_seed(seed);
    for k in 0..random.usize(1..5) {
        let mut aggregate = Aggregate::new(format!("a{k}"));
        aggregate.supply = Some(random.choice(&project.supplies).unwrap().id.clone());
        project.aggregates.push(aggregate);
    }
    let ends: Vec<String> = project
        .nodes
        .iter()
        .map(|n| n.id.to_string())
        .chain(project.aggregates.iter().map(|a| a.id.to_string()))
        .collect();
    let density = *random.choice(&[0, 40, 55, 70]).unwrap();
    for (one, other) in (0..ends.len()).flat_map(|one| (0..one).map(move |other| (one, other))) {
        project.links.extend((random.u8(..100) < density).then(|| Link::new(&*ends[one], &*ends[other])));
    }
    let needs = |random: &mut Rng| -> Vec<Vec<AggregateId>> {
        let need = |random: &mut Rng| {
            (0..random.usize(1..3)).map(|_| random.choice(&project.aggregates).unwrap().id.clone()).collect()
        };
        (0..random.usize(0..3)).map(|_| need(random)).collect()
    };
    for feature in &mut project.features {
        feature.needs = needs(random);
        let mut fallback = Fallback::default();
        (fallback.components, fallback.needs) =
            (vec![random.choice(&project.components).unwrap().id.clone()], needs(random));
        feature.fallback = random.bool().then_some(fallback);
    }
    let rates =
        |random: &mut Rng| (Fit(f64::from(random.u32(5_000..60_000))), Coverage(if random.bool() { 1.0 } else { 0.9 }));
    project.nodes.iter_mut().for_each(|node| (node.fit, node.coverage) = rates(random));
    project.supplies.iter_mut().for_each(|supply| (supply.fit, supply.coverage) = rates(random));
}
