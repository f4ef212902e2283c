# All that Maven Central asks for. "deployer check" passes without any secret.
group: org.example
artifactId: greeter
version: 1.0.0
description: Greets people by name
licenses: [Apache-2.0]
developers:
  - { id: ada, name: Ada Example, email: ada@example.org }
scm: { repoType: github.com, repoName: example/greeter }

# Central requires both jars, and accepts placeholders.
content: { sources: empty, docs: empty }

specs:
  - type: local
    directory: build/repo
  - type: sonatype
    auth: { user: secret(SONATYPE_USER), password: secret(SONATYPE_PASSWORD) }
    signing: { key: secret(SIGNING_KEY), password: secret(SIGNING_PASSWORD) }
