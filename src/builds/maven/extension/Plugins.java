package deployer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Knows what the well-known plugins do. The constants are patterns for their artifactIds. */
final class Plugins {
    static final String PUBLISHING = "maven-deploy-plugin|central-publishing-maven-plugin|nexus-staging-maven-plugin";
    static final String SIGNING = "maven-gpg-plugin|sign-maven-plugin|pgp-maven-plugin|sigstore-maven-plugin";
    static final String ATTACHING = "maven-(source|javadoc|jar|assembly|shade|war)-plugin"
            + "|(build-helper|flatten|cyclonedx|spdx|checksum|dokka|scala|gradle-module-metadata)-maven-plugin";
    private static final String UPLOADING =
            PUBLISHING + "|maven-(scm-publish|release)-plugin|(artifactory|jreleaser)-maven-plugin|njord";

    private Plugins() {}

    static boolean is(Plugin plugin, String artifactIds) {
        return plugin.getArtifactId() != null && plugin.getArtifactId().matches(artifactIds);
    }

    static boolean uploadsOrInstalls(Plugin plugin, PluginExecution execution) {
        if (is(plugin, UPLOADING)) return true;
        if (is(plugin, "maven-install-plugin")) return hasGoal(execution, "install");
        if (is(plugin, "maven-site-plugin|takari-lifecycle-plugin|maven-bundle-plugin")) {
            return hasGoal(execution, "(stage-)?deploy(-file)?");
        }
        if (is(plugin, "wagon-maven-plugin")) return hasGoal(execution, "upload.*|copy|merge-maven-repos");
        return is(plugin, "docker(file)?-maven-plugin") && hasGoal(execution, "push");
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
