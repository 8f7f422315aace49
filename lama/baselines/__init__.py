"""The paper's competitors. Private; choose one with `lama.find(method=...)`."""
