//! Sorting by a number. It all goes through two of the standard library's sorts, each copy of which is slow to compile.

/// Puts `values` in increasing order.
pub fn sort_numbers(values: &mut [f64]) {
    values.sort_unstable_by(f64::total_cmp);
}

/// The indices of `keys`, from the least to the greatest.
pub fn ranking(keys: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..keys.len()).collect();
    order.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
    order
}

/// Puts `items` in increasing order of `key`. Those with equal keys keep their order.
pub fn sort_by_number<T>(items: &mut Vec<T>, key: impl Fn(&T) -> f64) {
    let keys: Vec<f64> = items.iter().map(key).collect();
    arrange(items, &ranking(&keys));
}

/// It is apart from the key, so that it is compiled once for each type.
fn arrange<T>(items: &mut Vec<T>, order: &[usize]) {
    let mut unsorted: Vec<Option<T>> = items.drain(..).map(Some).collect();
    items.extend(order.iter().filter_map(|&index| unsorted[index].take()));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_keys_keep_their_order() {
        let mut words = vec!["ccc", "b", "dd", "a"];
        sort_by_number(&mut words, |word| word.len() as f64);
        assert_eq!(words, ["b", "a", "dd", "ccc"]);
    }
}
