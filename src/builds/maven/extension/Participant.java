package deployer;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.maven.AbstractMavenLifecycleParticipant;
import org.apache.maven.MavenExecutionException;
import org.apache.maven.execution.ExecutionListener;
import org.apache.maven.execution.MavenExecutionRequest;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.BuildPluginManager;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.ProjectBuilder;

/** Tells deployer what "mvn deploy" would send, and keeps Maven from sending it. report.ts defines what it writes. */
public class Participant extends AbstractMavenLifecycleParticipant {
    private final Map<String, Object> report = new LinkedHashMap<>();
    private final List<ProjectReport> projects = new ArrayList<>();
    /** The steps that the build has before deployer chooses its profiles. Null if it chooses none. */
    private Set<String> ownSteps;

    // Maven sets these, as components.xml asks.
    private ProjectBuilder projectBuilder;
    private BuildPluginManager pluginManager;

    @Override
    public void afterSessionStart(MavenSession session) throws MavenExecutionException {
        for (String goal : session.getRequest().getGoals()) {
            if (goal.equals("clean") || goal.equals(Deployer.BUILDS_FILES ? "verify" : "validate")) continue;
            Deployer.write("report.json", Json.object("refusedGoal", goal));
            throw new MavenExecutionException("deployer does not run the goal " + goal + ".", (Throwable) null);
        }
        Deployer.properties().forEach((name, value) -> Values.define(session, name, value));
        if (Deployer.PROFILES.equals("none")) return;
        ReleaseProfiles profiles = new ReleaseProfiles(session, projectBuilder);
        if (Deployer.PROFILES.equals("choose")) ownSteps = profiles.stepsWithout();
        report.put("chosenProfiles", profiles.activate());
    }

    /**
     * Other extensions may still add steps after this call, and delete their temporary POMs in "afterSessionEnd". The
     * listener hears of the build's start after the first, and of its end before the second.
     */
    @Override
    public void afterProjectsRead(MavenSession session) {
        ExecutionListener listener = session.getRequest().getExecutionListener();
        InvocationHandler handler = (proxy, method, arguments) -> {
            if (method.getName().equals("sessionStarted")) prepare(session);
            boolean isBuilt = method.getName().equals("sessionEnded") && !session.getResult().hasExceptions();
            if (isBuilt) write("report.json", Deployer.BUILDS_FILES);
            return listener == null ? null : method.invoke(listener, arguments);
        };
        Class<?>[] types = {ExecutionListener.class};
        session.getRequest().setExecutionListener((ExecutionListener) Proxy.newProxyInstance(types[0].getClassLoader(), types, handler));
    }

    private void prepare(MavenSession session) throws MavenExecutionException {
        report.put("goals", session.getRequest().getGoals());
        report.put("settingsFiles", settingsFilesOf(session.getRequest()));
        for (MavenProject project : session.getAllProjects()) {
            Steps steps = new Steps(project, session);
            boolean willRun = Deployer.BUILDS_FILES && session.getProjects().contains(project);
            projects.add(new ProjectReport(project, session, steps.describe(willRun ? pluginManager : null, ownSteps)));
            if (!Deployer.BUILDS_FILES) steps.dropAll();
        }
        if (!Deployer.BUILDS_FILES) return;
        List<String> goals = new ArrayList<>(session.getRequest().getGoals());
        write("model.json", false);
        // Until it has obeyed every order, Maven has nothing to build, even if a failure here is swallowed.
        session.getRequest().setGoals(new ArrayList<>(Arrays.asList("none")));
        for (List<String> order : Deployer.awaitOrders()) {
            if (!order.get(0).equals("clean")) obey(order, session);
            else if (!goals.contains("clean")) goals.add(0, "clean");
        }
        session.getRequest().setGoals(goals);
    }

    /** orders.ts defines the orders. */
    private void obey(List<String> order, MavenSession session) throws MavenExecutionException {
        String verb = order.get(0);
        if (verb.equals("refuse")) throw new MavenExecutionException("deployer stops before the build.", (Throwable) null);
        MavenProject project = session.getAllProjects().get(Integer.parseInt(order.get(1)));
        List<String> words = order.subList(2, order.size());
        if (verb.equals("drop")) new Steps(project, session).drop(words.get(0), words.get(1));
        if (verb.equals("move")) new Steps(project, session).moveToVerify(words.get(0), Integer.parseInt(words.get(1)));
        if (verb.equals("keep")) new Cleaning(project, session, words).spareFolders();
        if (verb.equals("docs")) Docs.add(project, session, pluginManager, new File(words.get(0)));
    }

    private void write(String name, boolean hasFiles) throws MavenExecutionException {
        try {
            List<Object> described = new ArrayList<>();
            for (ProjectReport project : projects) described.add(project.describe(hasFiles));
            report.put("projects", described);
        } catch (IOException cause) {
            throw new MavenExecutionException("deployer cannot read a POM of the build.", cause);
        }
        Deployer.write(name, report);
    }

    /** The strongest file comes first. Only Maven 4 has settings of a project. */
    private static List<Object> settingsFilesOf(MavenExecutionRequest request) {
        List<Object> files = new ArrayList<>();
        for (String kind : Arrays.asList("User", "Project", "Installation", "Global")) {
            try {
                Object file = MavenExecutionRequest.class.getMethod("get" + kind + "SettingsFile").invoke(request);
                if (file != null) files.add(((File) file).getAbsoluteFile());
            } catch (ReflectiveOperationException olderMaven) {
                // This release has no such file.
            }
        }
        return files;
    }
}
