// The extension is compiled against this outline of the classes that it uses, and not against Maven's own jars.
// Finding those would cost a second start of Maven, and a wrapper has none until it has run.
// Each signature is the same in Maven 3.8, 3.9, 3.10 and 4.0.

/** The methods of each class. A name is below `org.apache.maven`, unless it starts with `org`. */
const CLASSES: Record<string, string> = {
  AbstractMavenLifecycleParticipant: `void afterSessionStart(MavenSession s) throws MavenExecutionException;
    void afterProjectsRead(MavenSession s) throws MavenExecutionException`,
  'execution.MavenSession': `List<MavenProject> getProjects(); List<MavenProject> getAllProjects();
    MavenExecutionRequest getRequest(); MavenExecutionResult getResult(); String getExecutionRootDirectory();
    RepositorySystemSession getRepositorySession();
    Properties getUserProperties(); Properties getSystemProperties(); ProjectBuildingRequest getProjectBuildingRequest()`,
  'project.MavenProject': `String getId(); String getGroupId(); String getArtifactId(); String getVersion(); File getFile();
    Artifact getArtifact(); List<Artifact> getAttachedArtifacts(); Properties getProperties(); File getBasedir(); Build getBuild();
    Model getModel(); Model getOriginalModel(); MavenProject getParent(); List<MavenProject> getCollectedProjects();
    List<ArtifactRepository> getRemoteArtifactRepositories(); List<?> getRemotePluginRepositories();
    List<String> getCompileSourceRoots();
    List<Plugin> getBuildPlugins(); PluginManagement getPluginManagement(); Map<String, List<String>> getInjectedProfileIds()`,
  'model.Model': `List<Profile> getProfiles(); String getDescription(); String getUrl(); List<?> getLicenses();
    List<?> getDevelopers(); Build getBuild(); Scm getScm(); IssueManagement getIssueManagement();
    DistributionManagement getDistributionManagement(); File getPomFile()`,
  'model.DistributionManagement': 'DeploymentRepository getRepository(); DeploymentRepository getSnapshotRepository()',
  'model.DeploymentRepository': 'String getId(); String getUrl()',
  'model.Scm': 'String getUrl()',
  'model.IssueManagement': '',
  'model.Profile': `String getId(); BuildBase getBuild(); Activation getActivation();
    DistributionManagement getDistributionManagement()`,
  'model.Activation':
    'String getJdk(); ActivationOS getOs(); ActivationFile getFile(); ActivationProperty getProperty()',
  'model.ActivationProperty': 'String getName(); String getValue()',
  'model.ActivationOS': '',
  'model.ActivationFile': '',
  'model.Build': `String getDirectory(); String getOutputDirectory(); String getTestOutputDirectory();
    List<Plugin> getPlugins(); void setPlugins(List<Plugin> p); void flushPluginMap(); PluginManagement getPluginManagement()`,
  'model.BuildBase': 'List<Plugin> getPlugins()',
  'model.PluginManagement': 'List<Plugin> getPlugins()',
  'model.Plugin': `String getArtifactId(); String getVersion(); boolean isExtensions(); Object getConfiguration();
    List<PluginExecution> getExecutions(); Plugin clone();
    void setArtifactId(String a); void setVersion(String v); void setExecutions(List<PluginExecution> e)`,
  'model.PluginExecution': `String getId(); String getPhase(); void setPhase(String p); List<String> getGoals();
    Object getConfiguration(); void setConfiguration(Object c); void setId(String i); void setGoals(List<String> g);
    int getPriority(); void setPriority(int p)`,
  'plugin.descriptor.PluginDescriptor': 'MojoDescriptor getMojo(String g)',
  'plugin.descriptor.MojoDescriptor': 'String getPhase()',
};

const INTERFACES: Record<string, string> = {
  'execution.MavenExecutionRequest': `List<String> getGoals(); File getPom(); List<String> getActiveProfiles();
    List<String> getInactiveProfiles(); List<Profile> getProfiles(); MavenExecutionRequest setGoals(List<String> g);
    MavenExecutionRequest setInactiveProfiles(List<String> p);
    ExecutionListener getExecutionListener(); MavenExecutionRequest setExecutionListener(ExecutionListener l);
    MavenExecutionRequest setActiveProfiles(List<String> p); ProjectBuildingRequest getProjectBuildingRequest()`,
  'execution.ExecutionListener': '',
  'execution.MavenExecutionResult': 'boolean hasExceptions()',
  'project.ProjectBuilder':
    'List<ProjectBuildingResult> build(List<File> f, boolean r, ProjectBuildingRequest q) throws Exception',
  'project.ProjectBuildingResult': 'MavenProject getProject()',
  'project.ProjectBuildingRequest': `ProjectBuildingRequest setProcessPlugins(boolean p);
    ProjectBuildingRequest setValidationLevel(int l); void setActiveProfileIds(List<String> p);
    void setInactiveProfileIds(List<String> p); Properties getUserProperties()`,
  'plugin.BuildPluginManager':
    'PluginDescriptor loadPlugin(Plugin p, List<?> r, RepositorySystemSession s) throws Exception',
  'org.eclipse.aether.RepositorySystemSession': '',
  'artifact.Artifact': 'String getClassifier(); File getFile(); ArtifactHandler getArtifactHandler()',
  'artifact.repository.ArtifactRepository': 'String getId(); String getUrl()',
  'artifact.handler.ArtifactHandler': 'String getExtension()',
};

const WITH_CONSTRUCTORS: Record<string, string> = {
  MavenExecutionException:
    'class MavenExecutionException extends Exception { public MavenExecutionException(String m, Throwable c) {} }',
  'project.DefaultProjectBuildingRequest': `class DefaultProjectBuildingRequest implements ProjectBuildingRequest {
    public DefaultProjectBuildingRequest(ProjectBuildingRequest r) {}
    ${members(INTERFACES['project.ProjectBuildingRequest'] ?? '', 'public native')} }`,
  'org.codehaus.plexus.util.xml.Xpp3Dom': `class Xpp3Dom { public Xpp3Dom(String n) {} public Xpp3Dom(Xpp3Dom o) {}
    ${members(
      `Xpp3Dom getChild(String n); Xpp3Dom[] getChildren(); String getValue(); String getName();
      String getAttribute(String n); void setValue(String v); void addChild(Xpp3Dom c)`,
      'public native',
    )} }`,
};

function members(signatures: string, modifiers: string): string {
  return signatures === ''
    ? ''
    : signatures
        .split(';')
        .map((signature) => `${modifiers} ${signature};`)
        .join('');
}

const qualified = (name: string): string => (name.startsWith('org.') ? name : `org.apache.maven.${name}`);
const simpleName = (name: string): string => name.slice(name.lastIndexOf('.') + 1);

/** The Java source of each type, by the name of its file. */
export function apiOutline(): Record<string, string> {
  const declarations = [
    ...Object.entries(CLASSES).map(([name, body]) => [
      name,
      `class ${simpleName(name)} { ${members(body, 'public native')} }`,
    ]),
    ...Object.entries(INTERFACES).map(([name, body]) => [
      name,
      `interface ${simpleName(name)} { ${members(body, '')} }`,
    ]),
    ...Object.entries(WITH_CONSTRUCTORS),
  ] as [string, string][];
  const imports = ['java.io.File', 'java.util.*', ...declarations.map(([name]) => qualified(name))];
  return Object.fromEntries(
    declarations.map(([name, declaration]) => [
      `${simpleName(name)}.java`,
      `package ${qualified(name).replace(/\.\w+$/, '')}; ${imports.map((each) => `import ${each};`).join('')} public ${declaration}`,
    ]),
  );
}
