import { expect, test } from 'vitest';
import { pom, ROOT, stem } from '../builds/support.js';
import { mavenServer } from '../fakes/maven-server.js';
import { addGradle, GRADLE, gradleClasspath } from '../support/gradle.js';
import { jar, sandbox } from '../support/sandbox.js';
import { tool } from '../support/tools.js';

// The real plugin is served only by the Portal. This one has its name and its task, and writes down what it would send.
const STAND_IN = `package com.gradle.publish;
import java.nio.file.*;
import org.gradle.api.*;
import org.gradle.api.tasks.options.Option;
import org.gradle.plugin.devel.*;

public class PublishPlugin implements Plugin<Project> {
  public static class PublishTask extends DefaultTask {
    @Option(option = "validate-only", description = "Sends nothing")
    public void setValidateOnly(boolean isOn) {}
  }

  public void apply(Project project) {
    project.getPluginManager().apply("maven-publish");
    project.getTasks().create("publishPlugins", PublishTask.class).dependsOn("generatePomFileForPluginMavenPublication").doLast(task -> {
      var extension = project.getExtensions().getByType(GradlePluginDevelopmentExtension.class);
      var plugin = extension.getPlugins().iterator().next();
      var line = String.join("|", project.getGradle().getStartParameter().getTaskNames().toString(), System.getenv("GRADLE_PUBLISH_KEY"),
        project.getGroup() + ":" + project.getVersion(), extension.getVcsUrl().get(), plugin.getId(), plugin.getDisplayName(), plugin.getTags().get() + "\\n");
      try {
        Files.writeString(Path.of(System.getenv("HOME"), "sent"), line, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
      } catch (java.io.IOException failure) {
        throw new java.io.UncheckedIOException(failure);
      }
    });
  }
}`;

test.each(Object.values(GRADLE))(
  'Gradle %s applies the publishing plugin, and gives it the metadata of pom.yaml',
  async (version) => {
    const portal = await mavenServer();
    const project = sandbox({
      'pom.yaml': `${ROOT}scm: {repoType: github.com, repoName: example/tool}
specs: [{type: gradlePortal, repositoryUrl: "${portal.url}", auth: {key: the-key, secret: the-secret}}]`,
      'settings.gradle': "rootProject.name = 'all'\ninclude 'tool', 'core'",
      'core/pom.yaml': 'artifactId: renamed',
      'core/build.gradle': "apply plugin: 'java-library'",
      'tool/pom.yaml': 'plugin: {id: org.example.tool, displayName: The tool, description: Does it, tags: [a, b]}',
      'tool/build.gradle': `apply plugin: 'java-gradle-plugin'
      gradlePlugin { plugins { tool { id = 'org.example.tool'; implementationClass = 'Tool' } } }
      dependencies { implementation project(':core') }`,
      'tool/src/main/java/Tool.java': 'public class Tool {}',
      '~/PublishPlugin.java': STAND_IN,
    });
    await addGradle(project, version);
    await tool(project, 'javac', [
      '-proc:none',
      '-cp',
      await gradleClasspath(version),
      '-d',
      project.path('~/classes'),
      project.path('~/PublishPlugin.java'),
    ]);
    const plugin = 'com.gradle.publish:plugin-publish-plugin:1.3.1';
    const classes = project.list('~/classes').map((name) => [name, project.bytes(`~/classes/${name}`)]);
    portal.files.set(`/m2/${stem(plugin)}.pom`, Buffer.from(pom(plugin)));
    portal.files.set(`/m2/${stem(plugin)}.jar`, jar(Object.fromEntries(classes)));

    await project.succeed('deployAll');
    const sentPom = project.read('tool/build/publications/pluginMaven/pom-default.xml');
    expect(sentPom).toMatch(/org.example<\/groupId>\s*<artifactId>renamed<\/artifactId>\s*<version>1.0</);
    const sent = 'the-key|org.example:1.0|https://github.com/example/tool|org.example.tool|The tool|[a, b]';
    expect(project.read('~/sent')).toBe(
      `[:tool:publishPlugins, --validate-only]|${sent}\n[:tool:publishPlugins]|${sent}\n`,
    );
  },
);
