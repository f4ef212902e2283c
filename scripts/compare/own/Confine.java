import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.List;
import org.apache.maven.artifact.repository.ArtifactRepository;
import org.apache.maven.artifact.repository.ArtifactRepositoryPolicy;
import org.apache.maven.artifact.repository.MavenArtifactRepository;
import org.apache.maven.artifact.repository.layout.DefaultRepositoryLayout;
import org.apache.maven.eventspy.AbstractEventSpy;
import org.apache.maven.execution.ExecutionEvent;
import org.apache.maven.execution.MavenExecutionRequest;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.project.MavenProject;
import org.apache.maven.settings.Server;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/**
 * Keeps a real `mvn deploy` on this machine. A POM's configuration beats any -D option, so each goal's parameters are
 * set here, after Maven has merged them and just before the goal runs. The model is left alone, as POMs are made of it.
 */
public class Confine extends AbstractEventSpy {
  private static final String ID = "compare";
  private static final String FOLDER = System.getenv("COMPARE_FOLDER");
  private static final String PORTAL = System.getenv("COMPARE_PORTAL");

  /** These sign, or would leave the project's artifacts in the user's local repository. */
  private static final List<String> SKIPPED = Arrays.asList(
      "maven-gpg-plugin:sign", "sigstore-maven-plugin:sign", "sign-maven-plugin:sign", "maven-install-plugin:install");
  private static final String UPLOADS = ".*:(.*deploy.*|.*upload.*|.*publish.*|push.*|perform|release|full-release)";

  @Override
  public void init(Context context) {
    if (System.getenv("COMPARE_PROBE") != null) stop("loaded");
  }

  @Override
  public void onEvent(Object event) {
    // Maven only logs what a spy throws, and would then run the goal as the POM has it.
    try {
      if (event instanceof MavenExecutionRequest) addServer((MavenExecutionRequest) event);
      if (event instanceof ExecutionEvent && ((ExecutionEvent) event).getType() == ExecutionEvent.Type.MojoStarted) {
        confine(((ExecutionEvent) event).getMojoExecution(), ((ExecutionEvent) event).getProject());
      }
    } catch (Throwable failure) {
      stop("The build could not be confined to this machine: " + failure);
    }
  }

  /** Sonatype's plugin wants credentials, and must not be given the user's. */
  private static void addServer(MavenExecutionRequest request) {
    Server server = new Server();
    server.setId(ID);
    server.setUsername(ID);
    server.setPassword(ID);
    request.addServer(server);
  }

  private static void confine(MojoExecution execution, MavenProject project) {
    String goal = execution.getArtifactId() + ":" + execution.getGoal();
    if (SKIPPED.contains(goal)) {
      setIfKnown(execution, "skip", "true");
    } else if (goal.equals("maven-deploy-plugin:deploy")) {
      String repository = ID + (execution.getVersion().startsWith("2.") ? "::default::" : "::") + FOLDER;
      set(execution, "altDeploymentRepository", repository);
      setIfKnown(execution, "altReleaseDeploymentRepository", repository);
      setIfKnown(execution, "altSnapshotDeploymentRepository", repository);
    } else if (goal.equals("central-publishing-maven-plugin:publish")) {
      redirect(project);
      set(execution, "centralBaseUrl", PORTAL);
      set(execution, "publishingServerId", ID);
      setIfKnown(execution, "centralSnapshotsUrl", FOLDER);
    } else if (goal.equals("nexus-staging-maven-plugin:deploy")) {
      // Without staging, the plugin deploys the same files to the project's repository.
      redirect(project);
      set(execution, "skipStaging", "true");
      set(execution, "nexusUrl", PORTAL);
      set(execution, "serverId", ID);
    } else if (goal.equals("maven-bundle-plugin:deploy")) {
      // The packaging "bundle" binds this goal and the next, which only update an OSGi index.
      set(execution, "remoteOBR", "NONE");
    } else if (goal.equals("maven-bundle-plugin:install")) {
      set(execution, "obrRepository", "NONE");
    } else if (goal.matches(UPLOADS) || "deploy".equals(execution.getLifecyclePhase())) {
      stop(project.getArtifactId() + " runs " + goal + ", which may upload. Turn it off in a copy of the project.");
    }
  }

  private static void redirect(MavenProject project) {
    ArtifactRepositoryPolicy policy = new ArtifactRepositoryPolicy();
    ArtifactRepository folder = new MavenArtifactRepository(ID, FOLDER, new DefaultRepositoryLayout(), policy, policy);
    project.setReleaseArtifactRepository(folder);
    project.setSnapshotArtifactRepository(folder);
  }

  private static void set(MojoExecution execution, String name, String value) {
    if (!setIfKnown(execution, name, value)) {
      stop(execution.getArtifactId() + " " + execution.getVersion() + " has no parameter " + name + " to confine it.");
    }
  }

  private static boolean setIfKnown(MojoExecution execution, String name, String value) {
    if (!execution.getMojoDescriptor().getParameterMap().containsKey(name)) return false;
    Xpp3Dom configuration = new Xpp3Dom("configuration");
    for (Xpp3Dom child : execution.getConfiguration().getChildren()) {
      if (!child.getName().equals(name)) configuration.addChild(new Xpp3Dom(child));
    }
    Xpp3Dom parameter = new Xpp3Dom(name);
    parameter.setValue(value);
    configuration.addChild(parameter);
    execution.setConfiguration(configuration);
    return true;
  }

  private static void stop(String reason) {
    try {
      Files.write(Paths.get(System.getenv("COMPARE_REASON")), reason.getBytes(StandardCharsets.UTF_8));
    } catch (Exception failure) {
      System.err.println(reason);
    }
    Runtime.getRuntime().halt(2);
  }
}
