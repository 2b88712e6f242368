mod analysis;
mod exchange;
