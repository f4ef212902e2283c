package deployer;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.maven.AbstractMavenLifecycleParticipant;
import org.apache.maven.MavenExecutionException;
import org.apache.maven.execution.MavenExecutionRequest;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.ProjectBuilder;

/** Tells deployer what "mvn deploy" would send, and keeps Maven from sending it. report.ts defines what it writes. */
public class Participant extends AbstractMavenLifecycleParticipant {
    private final String reportFile = System.getenv("DEPLOYER_MAVEN_REPORT");
    private final boolean buildsFiles = "files".equals(System.getenv("DEPLOYER_MAVEN_DEPTH"));
    private final Map<String, Object> report = new LinkedHashMap<>();
    private final List<ProjectReport> projects = new ArrayList<>();

    /** Maven sets this, as components.xml asks. */
    private ProjectBuilder projectBuilder;

    @Override
    public void afterSessionStart(MavenSession session) throws MavenExecutionException {
        for (String goal : session.getRequest().getGoals()) {
            if (goal.equals("clean") || goal.equals(buildsFiles ? "verify" : "validate")) continue;
            report.put("refusedGoal", goal);
            write();
            throw new MavenExecutionException("deployer does not run the goal " + goal + ".", (Throwable) null);
        }
        if (System.getenv("DEPLOYER_MAVEN_CHOOSES_PROFILES") != null) {
            report.put("chosenProfiles", ReleaseProfiles.activate(session, projectBuilder));
        }
    }

    @Override
    public void afterProjectsRead(MavenSession session) {
        for (MavenProject project : session.getAllProjects()) {
            ProjectReport described = new ProjectReport(project, session);
            described.rebind(buildsFiles);
            projects.add(described);
        }
    }

    @Override
    public void afterSessionEnd(MavenSession session) throws MavenExecutionException {
        if (projects.isEmpty() || session.getResult().hasExceptions()) return;
        try {
            List<Object> described = new ArrayList<>();
            File scratch = new File(reportFile).getParentFile();
            for (ProjectReport project : projects) described.add(project.describe(scratch, buildsFiles));
            report.put("projects", described);
            report.put("settingsFiles", settingsFilesOf(session.getRequest()));
        } catch (IOException cause) {
            throw new MavenExecutionException("deployer cannot read a POM of the build.", cause);
        }
        write();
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

    private void write() throws MavenExecutionException {
        try {
            Files.write(new File(reportFile).toPath(), Json.write(report).getBytes(StandardCharsets.UTF_8));
        } catch (IOException cause) {
            throw new MavenExecutionException("deployer cannot write its report.", cause);
        }
    }
}
