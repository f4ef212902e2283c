specs: [{ type: local, directory: build/repo }]
