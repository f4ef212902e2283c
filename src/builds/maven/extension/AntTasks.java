package deployer;

import java.io.File;
import java.util.Arrays;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Recognises the Ant scripts that plainly do nothing but write files into the build's output folder. */
final class AntTasks {
    private static final String TASKS = "echo|copy|mkdir|concat|touch|replace|replaceregexp";

    private AntTasks() {}

    static boolean onlyWriteOutput(Plugin plugin, PluginExecution execution, MavenProject project) {
        Xpp3Dom configuration = (Xpp3Dom) execution.getConfiguration();
        if (!Plugins.is(plugin, "maven-antrun-plugin") || configuration == null) return false;
        return Arrays.stream(configuration.getChildren())
                .filter(setting -> setting.getName().matches("target|tasks"))
                .flatMap(script -> Arrays.stream(script.getChildren()))
                .allMatch(task -> task.getName().matches(TASKS) && writesOutput(task, project));
    }

    private static boolean writesOutput(Xpp3Dom task, MavenProject project) {
        for (String attribute : Arrays.asList("tofile", "todir", "destfile", "output", "dir", "file")) {
            String path = task.getAttribute(attribute);
            if (path == null) continue;
            File output = new File(project.getBuild().getDirectory());
            return !path.contains("${") && Cleaning.resolve(project, path).startsWith(output.toPath());
        }
        return task.getName().equals("echo");
    }
}
