package deployer;

import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.plugin.BuildPluginManager;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Has a project generate javadoc into a folder of deployer's, without attaching it. */
final class Docs {
    private static final String PLUGIN = "maven-javadoc-plugin";
    private static final String VERSION = "3.11.2";
    private static final int LAST = 100;

    private Docs() {}

    static void add(MavenProject project, MavenSession session, BuildPluginManager manager, File folder) {
        List<Plugin> plugins = new ArrayList<>(project.getBuildPlugins());
        Plugin own = Plugins.find(plugins, PLUGIN);
        Plugin declared = own != null ? own : Plugins.find(Plugins.managedIn(project), PLUGIN);
        Plugin plugin = declared == null ? new Plugin() : declared.clone();
        plugin.setArtifactId(PLUGIN);
        if (plugin.getVersion() == null) plugin.setVersion(VERSION);
        try {
            Plugins.load(plugin, project, session, manager);
        } catch (Exception unavailable) {
            // The build does not need the plugin. deployer finds no docs afterwards, and says so.
            return;
        }
        List<PluginExecution> executions = new ArrayList<>();
        if (own != null) executions.addAll(plugin.getExecutions());
        executions.add(executionOf(plugin, folder, Plugins.find(plugins, ".*toolchains.*") != null));
        plugin.setExecutions(executions);
        if (own == null) plugins.add(plugin);
        else plugins.set(plugins.indexOf(own), plugin);
        project.getBuild().setPlugins(plugins);
        project.getBuild().flushPluginMap();
    }

    /** The build never asked for these docs, so no flaw in a comment may fail it. */
    private static PluginExecution executionOf(Plugin plugin, File folder, boolean hasOtherJdk) {
        Xpp3Dom configuration = Settings.with(
                Settings.copyOf(plugin.getConfiguration()),
                "skip", "false", "attach", "false", "quiet", "true", "notimestamp", "true",
                "failOnError", "false", "detectOfflineLinks", "false", "staleDataPath", new File(folder, "stale.txt").getPath(),
                "outputDirectory", new File(folder, "pages").getPath(), "jarOutputDirectory", folder.getPath());
        if (plugin.getVersion().startsWith("2.")) Settings.with(configuration, "additionalparam", "-Xdoclint:none");
        else Settings.with(configuration, "doclint", "none", "failOnWarnings", "false");
        // Sources may name types that only an annotation processor such as Lombok makes. JDK 8 passes over those anyway.
        if (!hasOtherJdk && !System.getProperty("java.specification.version").startsWith("1.")) {
            Settings.addItem(configuration, "additionalOptions", "--ignore-source-errors");
            // Older releases of the plugin find the program of such a JDK only through JAVA_HOME.
            if (configuration.getChild("javadocExecutable") == null) {
                Settings.with(configuration, "javadocExecutable", new File(System.getProperty("java.home"), "bin").getPath());
            }
        }
        PluginExecution execution = new PluginExecution();
        execution.setId("deployer-docs");
        execution.setPhase("verify");
        execution.setPriority(LAST);
        execution.setGoals(new ArrayList<>(Arrays.asList("jar")));
        execution.setConfiguration(configuration);
        return execution;
    }
}
