package deployer;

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
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.maven.execution.MavenExecutionRequest;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Activation;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.Profile;
import org.apache.maven.project.DefaultProjectBuildingRequest;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.ProjectBuilder;
import org.apache.maven.project.ProjectBuildingRequest;
import org.apache.maven.project.ProjectBuildingResult;

/** Finds the profiles that a project is released with. They may be in an outside parent, which only Maven can fetch. */
final class ReleaseProfiles {
    private static final Pattern PROFILE_OPTION = Pattern.compile("(?:^|\\s)(?:-P\\s*|--activate-profiles[\\s=]+)(\\S+)");
    private static final String RELEASE_LIKE = "(?i).*(release|publish|deploy|central|ossrh|sonatype).*";

    /** What each profile does for a release, by its id. Those of the checkout come first. */
    private final Map<String, Set<String>> work = new LinkedHashMap<>();
    private final Set<String> ofCheckout = new LinkedHashSet<>();
    private final List<MavenProject> projects;

    private ReleaseProfiles(List<MavenProject> projects) {
        this.projects = projects;
        for (MavenProject project : projects) ofCheckout.addAll(enter(project));
        for (MavenProject project : projects) {
            for (MavenProject parent = project.getParent(); parent != null; parent = parent.getParent()) enter(parent);
        }
    }

    /** Activates them before Maven reads the projects in earnest, and says which and why. */
    static Map<String, Object> activate(MavenSession session, ProjectBuilder builder) {
        Map<String, Object> choice = new ReleaseProfiles(readProjects(session, builder)).choose();
        MavenExecutionRequest request = session.getRequest();
        List<String> active = new ArrayList<>(request.getActiveProfiles());
        for (Object id : (Set<?>) choice.get("ids")) active.add((String) id);
        request.setActiveProfiles(active);
        request.getProjectBuildingRequest().setActiveProfileIds(active);
        return choice;
    }

    private static List<MavenProject> readProjects(MavenSession session, ProjectBuilder builder) {
        ProjectBuildingRequest request = new DefaultProjectBuildingRequest(session.getProjectBuildingRequest());
        request.setProcessPlugins(false);
        request.setValidationLevel(0);
        List<MavenProject> projects = new ArrayList<>();
        try {
            for (ProjectBuildingResult result : builder.build(Collections.singletonList(session.getRequest().getPom()), true, request)) {
                boolean isRoot = session.getRequest().getPom().getAbsoluteFile().equals(result.getProject().getFile());
                projects.add(isRoot ? 0 : projects.size(), result.getProject());
            }
        } catch (Exception unreadable) {
            // Maven reads the projects again in a moment, and then reports the fault in its own words.
            projects.clear();
        }
        return projects;
    }

    private List<String> enter(MavenProject project) {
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

    /** Such a profile knows best when it applies. */
    private static boolean dependsOnMachine(Activation activation) {
        return activation != null && (activation.getJdk() != null || activation.getOs() != null || activation.getFile() != null);
    }

    private Map<String, Object> choose() {
        Set<String> named = projects.isEmpty() ? new LinkedHashSet<>() : namedByReleasePlugin(projects.get(0));
        if (!named.isEmpty()) return Json.object("ids", named, "reason", "releasePlugin");
        Set<String> working = doingReleaseWork();
        if (!working.isEmpty() || !ofCheckout.contains("release")) return Json.object("ids", working, "reason", "work");
        return Json.object("ids", Collections.singleton("release"), "reason", "name");
    }

    private Set<String> namedByReleasePlugin(MavenProject root) {
        List<Plugin> plugins = new ArrayList<>(root.getBuildPlugins());
        if (root.getPluginManagement() != null) plugins.addAll(root.getPluginManagement().getPlugins());
        Object configuration = plugins.stream().filter(plugin -> Plugins.is(plugin, "maven-release-plugin"))
                .findFirst().map(Plugin::getConfiguration).orElse(null);
        List<String> lists = Plugins.setting(configuration, "releaseProfiles");
        Matcher option = PROFILE_OPTION.matcher(String.join(" ", Plugins.setting(configuration, "arguments")));
        while (option.find()) lists.add(option.group(1));
        Set<String> ids = new LinkedHashSet<>(Arrays.asList(String.join(",", lists).split("\\s*,\\s*")));
        ids.retainAll(work.keySet());
        return ids;
    }

    /** The likeliest profile, and further ones only for work that is still undone: two may be alternatives. */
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
