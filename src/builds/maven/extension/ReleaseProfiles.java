package deployer;

import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.maven.execution.MavenExecutionRequest;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Activation;
import org.apache.maven.model.Build;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginManagement;
import org.apache.maven.model.Profile;
import org.apache.maven.project.DefaultProjectBuildingRequest;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.ProjectBuilder;
import org.apache.maven.project.ProjectBuildingRequest;
import org.apache.maven.project.ProjectBuildingResult;

/** Finds the profiles that a project is released with. They may be in an outside parent, which only Maven can fetch. */
final class ReleaseProfiles {
    private static final Pattern PROFILE_OPTION =
            Pattern.compile("(?:^|\\s)(?:-P\\s*|--activate-profiles[\\s=]+)(\\S+)");
    private static final String RELEASE_LIKE = "(?i).*(release|publish|deploy|central|ossrh|sonatype).*";

    /** What each profile does for a release, by its id. Those of the checkout come first. */
    private final Map<String, Set<String>> work = new LinkedHashMap<>();
    private final Set<String> ofCheckout = new LinkedHashSet<>();
    private final List<MavenProject> projects;

    private ReleaseProfiles(List<MavenProject> projects) {
        this.projects = projects;
        for (MavenProject project : projects) ofCheckout.addAll(recordProfiles(project));
        for (MavenProject project : projects) {
            for (MavenProject parent = project.getParent(); parent != null; parent = parent.getParent()) recordProfiles(parent);
        }
    }

    /**
     * Activates the release profiles before Maven reads the projects for the build, and says which it chose and why.
     */
    static Map<String, Object> activate(MavenSession session, ProjectBuilder builder) {
        Map<String, Object> choice = new ReleaseProfiles(readProjects(session, builder)).choose();
        choice.put("tookEffect", forgetModels(session));
        MavenExecutionRequest request = session.getRequest();
        ((Set<?>) choice.get("ids")).removeAll(request.getInactiveProfiles());
        List<String> active = new ArrayList<>(request.getActiveProfiles());
        for (Object id : (Set<?>) choice.get("ids")) active.add((String) id);
        request.setActiveProfiles(active);
        request.getProjectBuildingRequest().setActiveProfileIds(active);
        return choice;
    }

    /** Maven 4 would reuse each parent as it was just read, without the profiles. Maven 3 has no such cache. */
    private static boolean forgetModels(MavenSession session) {
        if (ReleaseProfiles.class.getResource("/org/apache/maven/api/Session.class") == null) return true;
        try {
            Class<?> sessionData = Class.forName("org.apache.maven.api.SessionData");
            Object apiSession = session.getClass().getMethod("getSession").invoke(session);
            Object data = Class.forName("org.apache.maven.api.Session").getMethod("getData").invoke(apiSession);
            Object key = sessionData.getMethod("key", Class.class, Object.class)
                    .invoke(null, ConcurrentMap.class, Class.forName("org.apache.maven.api.cache.CacheMetadata"));
            Object caches = sessionData.getMethod("get", key.getClass()).invoke(data, key);
            if (caches == null) return false;
            ((Map<?, ?>) caches).clear();
            return true;
        } catch (ReflectiveOperationException | ClassCastException otherRelease) {
            return false;
        }
    }

    private static List<MavenProject> readProjects(MavenSession session, ProjectBuilder builder) {
        ProjectBuildingRequest request = new DefaultProjectBuildingRequest(session.getProjectBuildingRequest());
        request.setProcessPlugins(false);
        request.setValidationLevel(0);
        List<MavenProject> projects = new ArrayList<>();
        try {
            File root = session.getRequest().getPom();
            for (ProjectBuildingResult result : builder.build(Collections.singletonList(root), true, request)) {
                boolean isRoot = root.getAbsoluteFile().equals(result.getProject().getFile());
                projects.add(isRoot ? 0 : projects.size(), result.getProject());
            }
        } catch (Exception unreadable) {
            // Maven reads the projects again in a moment, and then reports the fault in its own words.
            projects.clear();
        }
        return projects;
    }

    private List<String> recordProfiles(MavenProject project) {
        List<String> ids = new ArrayList<>();
        for (Profile profile : project.getOriginalModel().getProfiles()) {
            Set<String> known = work.computeIfAbsent(profile.getId(), id -> new TreeSet<>());
            ids.add(profile.getId());
            if (profile.getBuild() != null && !dependsOnMachine(profile.getActivation())) {
                known.addAll(Plugins.releaseWorkOf(profile.getBuild().getPlugins()));
            }
        }
        return ids;
    }

    /** A profile that depends on the JDK, the system or a file is left to its own activation. */
    private static boolean dependsOnMachine(Activation activation) {
        return activation != null
                && (activation.getJdk() != null || activation.getOs() != null || activation.getFile() != null);
    }

    private Map<String, Object> choose() {
        if (projects.isEmpty()) return Json.object("ids", new TreeSet<>(), "reason", "unreadable");
        Set<String> named = namedByReleasePlugin(projects.get(0));
        if (!named.isEmpty() && hasNearerReleaseProfile(projects.get(0))) {
            return Json.object("ids", new TreeSet<>(Arrays.asList("release")), "reason", "work");
        }
        if (!named.isEmpty()) return Json.object("ids", named, "reason", "releasePlugin");
        Set<String> working = doingReleaseWork();
        if (!working.isEmpty() || !ofCheckout.contains("release")) return Json.object("ids", working, "reason", "work");
        return Json.object("ids", new TreeSet<>(Arrays.asList("release")), "reason", "name");
    }

    /** Many projects inherit the release plugin's setting from a distant parent, and release with their own profile. */
    private static boolean hasNearerReleaseProfile(MavenProject root) {
        for (MavenProject project = root; project != null; project = project.getParent()) {
            Build build = project.getOriginalModel().getBuild();
            if (build != null && !profileListsIn(build.getPlugins(), build.getPluginManagement()).isEmpty()) return false;
            for (Profile profile : project.getOriginalModel().getProfiles()) {
                if (!"release".equals(profile.getId()) || profile.getBuild() == null) continue;
                if (!Plugins.releaseWorkOf(profile.getBuild().getPlugins()).isEmpty()) return true;
            }
        }
        return false;
    }

    private static List<String> profileListsIn(List<Plugin> used, PluginManagement management) {
        List<Plugin> plugins = new ArrayList<>(used);
        if (management != null) plugins.addAll(management.getPlugins());
        for (Plugin plugin : plugins) {
            if (!Plugins.is(plugin, "maven-release-plugin")) continue;
            List<String> lists = Plugins.setting(plugin.getConfiguration(), "releaseProfiles");
            String arguments = String.join(" ", Plugins.setting(plugin.getConfiguration(), "arguments"));
            for (Matcher option = PROFILE_OPTION.matcher(arguments); option.find(); ) lists.add(option.group(1));
            if (!lists.isEmpty()) return lists;
        }
        return new ArrayList<>();
    }

    private Set<String> namedByReleasePlugin(MavenProject root) {
        List<String> lists = profileListsIn(root.getBuildPlugins(), root.getPluginManagement());
        Set<String> ids = new LinkedHashSet<>(Arrays.asList(String.join(",", lists).split("\\s*,\\s*")));
        ids.retainAll(work.keySet());
        return ids;
    }

    /**
     * Chooses the likeliest profile. It adds another only for work that is still undone, as two may be alternatives.
     */
    private Set<String> doingReleaseWork() {
        List<String> candidates = new ArrayList<>(work.keySet());
        candidates.removeIf(id -> work.get(id).isEmpty());
        candidates.sort(Comparator.comparing((String id) -> !ofCheckout.contains(id))
                .thenComparing(id -> !id.matches(RELEASE_LIKE))
                .thenComparing(id -> -work.get(id).size()));
        Set<String> done = new TreeSet<>();
        for (MavenProject project : projects) done.addAll(Plugins.releaseWorkOf(project.getBuildPlugins()));
        Set<String> chosen = new LinkedHashSet<>();
        for (String id : candidates) {
            boolean isLikeliest = chosen.isEmpty() && ofCheckout.contains(id) && id.matches(RELEASE_LIKE);
            if (done.addAll(work.get(id)) || isLikeliest) chosen.add(id);
        }
        return chosen;
    }
}
