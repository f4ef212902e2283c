specs: [{ type: sonatype }]
