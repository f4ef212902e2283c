import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import org.apache.maven.artifact.repository.ArtifactRepository;
import org.apache.maven.artifact.repository.ArtifactRepositoryPolicy;
import org.apache.maven.artifact.repository.MavenArtifactRepository;
import org.apache.maven.artifact.repository.layout.DefaultRepositoryLayout;
import org.apache.maven.eventspy.AbstractEventSpy;
import org.apache.maven.execution.ExecutionEvent;
import org.apache.maven.execution.MavenExecutionRequest;
import org.apache.maven.model.Plugin;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.PluginParameterExpressionEvaluator;
import org.apache.maven.project.MavenProject;
import org.apache.maven.settings.Server;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/**
 * Keeps a real `mvn deploy` on this machine. A POM's configuration beats any -D option, so each goal's parameters are
 * set here, after Maven has merged them and just before the goal runs. The model is left alone, as POMs are made of it.
 */
public class Confine extends AbstractEventSpy {
  private static final String ID = "compare";
  private static final String STAND_IN = System.getenv("COMPARE_STAND_IN");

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
        confine((ExecutionEvent) event);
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

  private static void confine(ExecutionEvent event) throws Exception {
    MojoExecution execution = event.getMojoExecution();
    String goal = execution.getArtifactId() + ":" + execution.getGoal();
    if (SKIPPED.contains(goal)) {
      setIfKnown(execution, "skip", "true");
    } else if (goal.equals("maven-deploy-plugin:deploy")) {
      confineDeploy(event);
    } else if (goal.equals("maven-deploy-plugin:deploy-file")) {
      set(execution, "url", standIn(valueOf(event, "url"), loginOf(event, valueOf(event, "repositoryId")), false));
      set(execution, "repositoryId", ID);
    } else if (goal.equals("central-publishing-maven-plugin:publish")) {
      confineCentral(event);
    } else if (goal.equals("nexus-staging-maven-plugin:deploy")) {
      confineStaging(event);
    } else if (goal.equals("maven-release-plugin:prepare")) {
      confineRelease(event);
    } else if (goal.equals("maven-bundle-plugin:deploy")) {
      // The packaging "bundle" binds this goal and the next, which only update an OSGi index.
      set(execution, "remoteOBR", "NONE");
    } else if (goal.equals("maven-bundle-plugin:install")) {
      set(execution, "obrRepository", "NONE");
    } else if (goal.matches(UPLOADS) || "deploy".equals(execution.getLifecyclePhase())) {
      String module = event.getProject().getArtifactId();
      stop(module + " runs " + goal + ", which may upload. Turn it off in a copy of the project.");
    }
  }

  private static void confineDeploy(ExecutionEvent event) throws Exception {
    MojoExecution execution = event.getMojoExecution();
    String given = valueOf(event, "alt" + (isSnapshot(event) ? "Snapshot" : "Release") + "DeploymentRepository");
    if (given.isEmpty()) given = valueOf(event, "altDeploymentRepository");
    String[] parts = given.split("::");
    boolean isAutomatic = "automatic".equals(propertyOf(event, "njord.publishingType"));
    String url = !given.isEmpty()
        ? standIn(parts[parts.length - 1], loginOf(event, parts[0]), false)
        : usesNjord(event) ? standIn("central", "", isAutomatic) : standInForPom(event);
    String repository = ID + (execution.getVersion().startsWith("2.") ? "::default::" : "::") + url;
    set(execution, "altDeploymentRepository", repository);
    setIfKnown(execution, "altReleaseDeploymentRepository", repository);
    setIfKnown(execution, "altSnapshotDeploymentRepository", repository);
  }

  /** The Njord extension, which is turned off here, would take this release to Central. */
  private static boolean usesNjord(ExecutionEvent event) {
    ArtifactRepository named = event.getProject().getDistributionManagementArtifactRepository();
    boolean hasPortalsId = named != null && named.getId().equals("sonatype-central-portal");
    return !isSnapshot(event) && (hasPortalsId || propertyOf(event, "njord.publisher").startsWith("sonatype"));
  }

  private static String propertyOf(ExecutionEvent event, String name) {
    return event.getSession().getUserProperties().getProperty(name, event.getProject().getProperties().getProperty(name, ""));
  }

  private static void confineCentral(ExecutionEvent event) throws Exception {
    MojoExecution execution = event.getMojoExecution();
    String portal = valueOf(event, "centralBaseUrl");
    String snapshots = valueOf(event, "centralSnapshotsUrl");
    if (snapshots.isEmpty()) {
      ArtifactRepository named = event.getProject().getDistributionManagementArtifactRepository();
      snapshots = named != null ? named.getUrl() : "https://central.sonatype.com/repository/maven-snapshots";
    }
    String url = standIn(isSnapshot(event) ? snapshots : portal.isEmpty() ? "central" : portal, "", false);
    redirect(event.getProject(), url);
    set(execution, "centralBaseUrl", url);
    set(execution, "publishingServerId", ID);
    setIfKnown(execution, "centralSnapshotsUrl", url);
    // A deployment that a person has to confirm never gets any further.
    setIfKnown(execution, "waitUntil", "validated");
  }

  /** Without staging, the plugin deploys the same files to the project's repository. */
  private static void confineStaging(ExecutionEvent event) throws Exception {
    MojoExecution execution = event.getMojoExecution();
    boolean stages = !isSnapshot(event) && !isTrue(event, "skipStaging");
    String login = loginOf(event, valueOf(event, "serverId"));
    String url = stages
        ? standIn(valueOf(event, "nexusUrl"), login, isTrue(event, "autoReleaseAfterClose"))
        : standInForPom(event);
    redirect(event.getProject(), url);
    set(execution, "skipStaging", "true");
    set(execution, "nexusUrl", url);
    set(execution, "serverId", ID);
    setIfKnown(execution, "altDeploymentRepository", ID + "::default::" + url);
  }

  /** The plugin only commits and tags. A Maven that it starts is not confined, so it only prints its version. */
  private static void confineRelease(ExecutionEvent event) throws Exception {
    MojoExecution execution = event.getMojoExecution();
    Xpp3Dom shared = sharedConfiguration(event.getProject(), execution.getPlugin().getKey());
    StringBuilder perform = new StringBuilder(valueOf(event, "arguments"));
    String profiles = settingOf(event, shared, "releaseProfiles");
    if (!profiles.isEmpty()) perform.append(" -P").append(profiles.replace(" ", ""));
    String usesProfile = settingOf(event, shared, "useReleaseProfile");
    if (usesProfile.isEmpty() ? execution.getVersion().startsWith("2.") : Boolean.parseBoolean(usesProfile)) {
      perform.append(" -DperformRelease=true");
    }
    Files.write(Paths.get(System.getenv("COMPARE_PERFORM")), perform.toString().getBytes(StandardCharsets.UTF_8));
    set(execution, "pushChanges", "false");
    set(execution, "preparationGoals", "--version");
    setIfKnown(execution, "completionGoals", "--version");
    setIfKnown(execution, "signTag", "false");
  }

  /** What the POM sets for all goals of a plugin, also for those that do not run. */
  private static Xpp3Dom sharedConfiguration(MavenProject project, String key) {
    Plugin plugin = project.getPlugin(key);
    if (plugin == null && project.getPluginManagement() != null) {
      plugin = project.getPluginManagement().getPluginsAsMap().get(key);
    }
    return plugin == null ? null : (Xpp3Dom) plugin.getConfiguration();
  }

  /** The stand-in reads from this address where the files were meant to go. */
  private static String standIn(String url, String login, boolean isAutomatic) {
    byte[] meant = (url + "\n" + login + "\n" + isAutomatic).getBytes(StandardCharsets.UTF_8);
    return STAND_IN + "/" + Base64.getUrlEncoder().withoutPadding().encodeToString(meant);
  }

  private static String standInForPom(ExecutionEvent event) {
    ArtifactRepository named = event.getProject().getDistributionManagementArtifactRepository();
    return named == null ? standIn("", "", false) : standIn(named.getUrl(), loginOf(event, named.getId()), false);
  }

  private static String loginOf(ExecutionEvent event, String id) {
    Server server = event.getSession().getSettings().getServer(id);
    return server == null || server.getUsername() == null ? "" : server.getUsername();
  }

  private static void redirect(MavenProject project, String url) {
    ArtifactRepositoryPolicy policy = new ArtifactRepositoryPolicy();
    ArtifactRepository standIn = new MavenArtifactRepository(ID, url, new DefaultRepositoryLayout(), policy, policy);
    project.setReleaseArtifactRepository(standIn);
    project.setSnapshotArtifactRepository(standIn);
  }

  private static boolean isSnapshot(ExecutionEvent event) {
    return event.getProject().getVersion().endsWith("SNAPSHOT");
  }

  /** A parameter of the release plugin, which can also be set by a property of the same name. */
  private static String settingOf(ExecutionEvent event, Xpp3Dom configuration, String name) {
    Xpp3Dom child = configuration == null ? null : configuration.getChild(name);
    return child == null || child.getValue() == null ? propertyOf(event, name) : child.getValue();
  }

  /** The value that the goal would get for a parameter, or an empty text. */
  private static String valueOf(ExecutionEvent event, String name) throws Exception {
    Xpp3Dom parameter = event.getMojoExecution().getConfiguration().getChild(name);
    if (parameter == null) return "";
    PluginParameterExpressionEvaluator evaluator =
        new PluginParameterExpressionEvaluator(event.getSession(), event.getMojoExecution());
    Object value = evaluator.evaluate(parameter.getValue());
    if (value == null) value = evaluator.evaluate(parameter.getAttribute("default-value"));
    return value == null ? "" : value.toString();
  }

  private static boolean isTrue(ExecutionEvent event, String name) throws Exception {
    return Boolean.parseBoolean(valueOf(event, name));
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
