//! A stable sort that is compiled once.
//!
//! The standard sorts are compiled anew for each call, to some 10 KB, and a hundred of them lengthen the first build
//! by a sixth of this crate's share. This one compares through a pointer, so it is for all but the solver's inner loops.

use std::cmp::Ordering;

use smallvec::SmallVec;

/// As `sort` and its variants.
pub(crate) trait SharedSort<T> {
    fn shared_sort_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn shared_sort_by_cached_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);

    fn shared_sort_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.shared_sort_by(|one, other| key(one).cmp(&key(other)));
    }

    fn shared_sort(&mut self)
    where
        T: Ord,
    {
        self.shared_sort_by(T::cmp);
    }
}

impl<T> SharedSort<T> for [T] {
    fn shared_sort_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let swaps = swaps_to_sort(self.len(), &mut |one, other| compare(&self[one], &self[other]));
        swaps.into_iter().enumerate().for_each(|(position, other)| self.swap(position, other));
    }

    fn shared_sort_by_cached_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys = Vec::from_iter(self.iter().map(key));
        let swaps = swaps_to_sort(self.len(), &mut |one, other| keys[one].cmp(&keys[other]));
        swaps.into_iter().enumerate().for_each(|(position, other)| self.swap(position, other));
    }
}

/// For each position in turn, the one to swap it with.
#[inline(never)]
fn swaps_to_sort(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> SmallVec<[usize; 16]> {
    let mut sources = SmallVec::from_iter(0..count);
    sources.sort_by(|&one, &other| compare(one, other));
    for position in 0..count {
        // An item that stood at an earlier position has been swapped away from there.
        while sources[position] < position {
            sources[position] = sources[sources[position]];
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_the_order_of_the_standard_stable_sort() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in 0..200 {
            let mut shared = Vec::from_iter((0..count).map(|position| (random.u8(..12), position)));
            let (mut cached, mut standard) = (shared.clone(), shared.clone());
            shared.shared_sort_by_key(|&(key, _)| key);
            standard.sort_by_key(|&(key, _)| key);
            cached.shared_sort_by_cached_key(|&(key, _)| key);
            assert_eq!([&shared, &cached], [&standard; 2]);
        }
    }
}
