package deployer;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.plugin.BuildPluginManager;
import org.apache.maven.project.MavenProject;

/** The steps of one project. A step is one goal of one execution of a plugin. */
final class Steps {
    private final MavenProject project;
    private final MavenSession session;
    private final Values values;

    Steps(MavenProject project, MavenSession session) {
        this.project = project;
        this.session = session;
        this.values = new Values(project, session);
    }

    private interface Visitor {
        void visit(Plugin plugin, PluginExecution execution, String goal, String position);
    }

    private void forEach(Visitor visitor) {
        List<Plugin> plugins = project.getBuildPlugins();
        for (int index = 0; index < plugins.size(); index++) {
            List<PluginExecution> executions = plugins.get(index).getExecutions();
            for (int inner = 0; inner < executions.size(); inner++) {
                PluginExecution execution = executions.get(inner);
                for (String goal : execution.getGoals()) visitor.visit(plugins.get(index), execution, goal, index + "." + inner);
            }
        }
    }

    /** Names each step in such a way that a profile which moves it, or ends its skipping, makes it another. */
    Set<String> signatures() {
        Set<String> signatures = new TreeSet<>();
        forEach((plugin, execution, goal, position) -> signatures.add(signatureOf(plugin, execution, goal)));
        return signatures;
    }

    private String signatureOf(Plugin plugin, PluginExecution execution, String goal) {
        return String.join(
                " ", project.getArtifactId(), plugin.getArtifactId(), execution.getId(), goal, execution.getPhase(),
                String.valueOf(isSkipped(plugin, execution, goal)));
    }

    /** Without a manager, no plugin is fetched, and the default phases stay unknown. */
    List<Object> describe(BuildPluginManager manager, Set<String> ownSteps) {
        List<Object> steps = new ArrayList<>();
        forEach((plugin, execution, goal, position) -> steps.add(Json.object(
                "position", position,
                "plugin", plugin.getArtifactId(),
                "execution", execution.getId(),
                "goal", goal,
                "phase", execution.getPhase() != null ? execution.getPhase() : defaultPhase(plugin, goal, manager),
                "runsFirst", execution.getPriority() < 0,
                "isSkipped", isSkipped(plugin, execution, goal),
                "isOfChosenProfile", ownSteps != null && !ownSteps.contains(signatureOf(plugin, execution, goal)),
                "onlyWritesOutput", AntTasks.onlyWriteOutput(plugin, execution, project))));
        return steps;
    }

    /** Maven reads the same descriptors for its plan of the build, and keeps them. */
    private String defaultPhase(Plugin plugin, String goal, BuildPluginManager manager) {
        if (manager == null || Plugins.is(plugin, "maven-gpg-plugin")) return null;
        try {
            String phase = Plugins.load(plugin, project, session, manager).getMojo(goal).getPhase();
            return phase == null ? "none" : phase;
        } catch (Exception unknown) {
            // If the step is to run, Maven reports the fault in its own words.
            return null;
        }
    }

    /** Plugins agree on a parameter "skip", with a property that is named after the plugin. */
    private boolean isSkipped(Plugin plugin, PluginExecution execution, String goal) {
        String name = String.valueOf(plugin.getArtifactId()).replaceAll("^maven-|(-maven)?-plugin$", "");
        if (goal.equals("deploy-file")) {
            if (String.valueOf(plugin.getVersion()).matches("(2|3\\.0)\\..*")) return false;
            name = "deploy.file";
        }
        List<String> skips = Plugins.setting(execution.getConfiguration(), "skip");
        skips.addAll(Plugins.setting(plugin.getConfiguration(), "skip"));
        if (!skips.isEmpty()) return Boolean.parseBoolean(values.expand(skips.get(0)));
        return Boolean.parseBoolean(values.property(name + ".skip"))
                || Boolean.parseBoolean(values.property("maven." + name + ".skip"));
    }

    /** Maven 4 gives views of a model that is replaced with each change, so an execution is looked up anew. */
    private PluginExecution at(String position) {
        String[] indexes = position.split("\\.");
        return project.getBuildPlugins().get(Integer.parseInt(indexes[0])).getExecutions().get(Integer.parseInt(indexes[1]));
    }

    void drop(String position, String goal) {
        List<String> others = new ArrayList<>(at(position).getGoals());
        others.removeIf(goal::equals);
        if (others.isEmpty()) at(position).setPhase("none");
        else at(position).setGoals(others);
    }

    void dropAll() {
        for (Plugin plugin : project.getBuildPlugins()) {
            for (PluginExecution execution : plugin.getExecutions()) execution.setPhase("none");
        }
    }

    /** The steps of a phase run in the order of their priorities, which are 0 in a POM. */
    void moveToVerify(String position, int priority) {
        at(position).setPhase("verify");
        at(position).setPriority(priority);
    }
}
