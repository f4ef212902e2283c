package deployer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.plugin.BuildPluginManager;
import org.apache.maven.plugin.descriptor.PluginDescriptor;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Knows what the well-known plugins do. The constants are patterns for their artifactIds. */
final class Plugins {
    static final String PUBLISHING = "maven-deploy-plugin|central-publishing-maven-plugin|nexus-staging-maven-plugin";

    private Plugins() {}

    static boolean is(Plugin plugin, String artifactIds) {
        return plugin.getArtifactId() != null && plugin.getArtifactId().matches(artifactIds);
    }

    static Plugin find(List<Plugin> plugins, String artifactIds) {
        return plugins.stream().filter(plugin -> is(plugin, artifactIds)).findFirst().orElse(null);
    }

    /** Fetches a plugin. One without a version is taken at its latest release, as Maven will. */
    static PluginDescriptor load(Plugin plugin, MavenProject project, MavenSession session, BuildPluginManager manager)
            throws Exception {
        Plugin versioned = plugin.clone();
        if (versioned.getVersion() == null) versioned.setVersion("RELEASE");
        return manager.loadPlugin(versioned, project.getRemotePluginRepositories(), session.getRepositorySession());
    }

    static boolean isJReleaserToCentral(Plugin plugin) {
        return is(plugin, "jreleaser-maven-plugin")
                && String.valueOf(plugin.getConfiguration()).matches("(?s).*(<mavenCentral>|(oss|central)\\.sonatype\\.).*");
    }

    static List<Plugin> managedIn(MavenProject project) {
        return project.getPluginManagement() == null ? new ArrayList<>() : project.getPluginManagement().getPlugins();
    }

    static boolean hasGoal(PluginExecution execution, String goals) {
        return execution.getGoals().stream().anyMatch(goal -> goal.matches(goals));
    }

    /** Which of "sources", "javadoc" and "publishing" these plugins see to. */
    static Set<String> releaseWorkOf(List<Plugin> plugins) {
        Set<String> work = new TreeSet<>();
        for (Plugin plugin : plugins) {
            if (is(plugin, "central-publishing-maven-plugin|nexus-staging-maven-plugin")) work.add("publishing");
            for (PluginExecution execution : plugin.getExecutions()) {
                if ("none".equals(execution.getPhase())) continue;
                if (is(plugin, "maven-source-plugin") && hasGoal(execution, "jar(-no-fork)?")) work.add("sources");
                if (is(plugin, "maven-javadoc-plugin|(dokka|scala)-maven-plugin") && hasGoal(execution, "jar|javadocJar|doc-jar")) {
                    work.add("javadoc");
                }
                if (is(plugin, "maven-jar-plugin") && setting(execution.getConfiguration(), "classifier").contains("javadoc")) {
                    work.add("javadoc");
                }
            }
        }
        return work;
    }

    /** The values of one setting: its elements, or its text. */
    static List<String> setting(Object configuration, String name) {
        Xpp3Dom node = configuration == null ? null : ((Xpp3Dom) configuration).getChild(name);
        List<String> values = new ArrayList<>();
        if (node == null) return values;
        for (Xpp3Dom item : node.getChildren().length > 0 ? Arrays.asList(node.getChildren()) : Arrays.asList(node)) {
            if (item.getValue() != null) values.add(item.getValue().trim());
        }
        return values;
    }
}
