package deployer;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Build;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Has the clean plugin leave some folders alone. They are never moved, so a run that is killed cannot lose them. */
final class Cleaning {
    private final MavenProject project;
    private final Values values;
    private final List<Path> kept = new ArrayList<>();

    Cleaning(MavenProject project, MavenSession session, List<String> folders) {
        this.project = project;
        this.values = new Values(project, session);
        for (String folder : folders) kept.add(new File(folder).toPath());
    }

    static Path resolve(MavenProject project, String path) {
        return project.getBasedir().toPath().resolve(path.replace('\\', '/')).normalize();
    }

    void spareFolders() {
        for (Plugin plugin : project.getBuildPlugins()) {
            if (!Plugins.is(plugin, "maven-clean-plugin")) continue;
            for (PluginExecution execution : plugin.getExecutions()) {
                execution.setConfiguration(sparing(Settings.copyOf(execution.getConfiguration())));
            }
        }
    }

    /** The plugin's usual folders can have no exceptions, so they become file sets where they hold a kept folder. */
    private Xpp3Dom sparing(Xpp3Dom configuration) {
        List<Xpp3Dom> sets = new ArrayList<>(Arrays.asList(Settings.child(configuration, "filesets").getChildren()));
        boolean cleansUsual = !isTrue(configuration, "excludeDefaultDirectories", "clean.excludeDefaultDirectories");
        if (cleansUsual && usualFolders().stream().anyMatch(folder -> !keptIn(folder).isEmpty() || isKept(folder))) {
            String followsLinks = String.valueOf(isTrue(configuration, "followSymLinks", "clean.followSymLinks"));
            for (String folder : usualFolders()) {
                Xpp3Dom set = new Xpp3Dom("fileset");
                sets.add(Settings.with(set, "directory", folder, "useDefaultExcludes", "false", "followSymlinks", followsLinks));
            }
            Settings.with(configuration, "excludeDefaultDirectories", "true");
        }
        Xpp3Dom spared = new Xpp3Dom("filesets");
        for (Xpp3Dom set : sets) {
            String folder = values.expand(String.join("", Plugins.setting(set, "directory")));
            if (isKept(folder)) continue;
            Xpp3Dom copy = Settings.copyOf(set);
            for (String way : keptIn(folder)) Settings.addItem(copy, "excludes", way + "/**");
            spared.addChild(copy);
        }
        return Settings.replacing(configuration, spared);
    }

    private boolean isTrue(Xpp3Dom configuration, String name, String property) {
        List<String> stated = Plugins.setting(configuration, name);
        if (!stated.isEmpty()) return Boolean.parseBoolean(values.expand(stated.get(0)));
        return Boolean.parseBoolean(values.property(property)) || Boolean.parseBoolean(values.property("maven." + property));
    }

    private List<String> usualFolders() {
        Build build = project.getBuild();
        List<String> folders =
                new ArrayList<>(Arrays.asList(build.getDirectory(), build.getOutputDirectory(), build.getTestOutputDirectory()));
        folders.removeIf(Objects::isNull);
        return folders;
    }

    /** A folder as it is written, and with its links followed. */
    private List<Path> pathsOf(String folder) {
        Path written = resolve(project, folder);
        try {
            return Arrays.asList(written, written.toRealPath());
        } catch (IOException missing) {
            return Arrays.asList(written);
        }
    }

    /** Compiled classes are never published files, even where a spec publishes to the whole output folder. */
    private boolean isKept(String folder) {
        Build build = project.getBuild();
        if (folder.equals(build.getOutputDirectory()) || folder.equals(build.getTestOutputDirectory())) {
            return pathsOf(folder).stream().anyMatch(kept::contains);
        }
        return pathsOf(folder).stream().anyMatch(path -> kept.stream().anyMatch(path::startsWith));
    }

    /** The ways from a folder to the kept ones below it. */
    private List<String> keptIn(String folder) {
        List<String> ways = new ArrayList<>();
        for (Path path : pathsOf(folder)) {
            for (Path each : kept) {
                if (each.startsWith(path)) ways.add(path.relativize(each).toString().replace('\\', '/'));
            }
        }
        return ways;
    }
}
