package deployer;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;

/** Evaluates the properties of one project as Maven does for a plugin's parameter. */
final class Values {
    static final Pattern REFERENCE = Pattern.compile("\\$\\{([^{}]+)}");
    private static final int MAX_NESTING = 10;

    private final MavenProject project;
    private final MavenSession session;

    Values(MavenProject project, MavenSession session) {
        this.project = project;
        this.session = session;
    }

    /** Sets a property as -D does, for the projects that Maven reads from now on. */
    static void define(MavenSession session, String name, String value) {
        session.getUserProperties().setProperty(name, value);
        session.getRequest().getProjectBuildingRequest().getUserProperties().setProperty(name, value);
    }

    String property(String name) {
        return property(name, 0);
    }

    /** A reference to an unknown property stays as it is. */
    String expand(String text) {
        return text == null ? null : expand(text, 0);
    }

    private String property(String name, int nesting) {
        if (name.matches("(project\\.)?basedir")) return project.getBasedir().getPath();
        if (name.equals("project.build.directory")) return project.getBuild().getDirectory();
        if (name.equals("session.executionRootDirectory")) return session.getExecutionRootDirectory();
        String value = session.getUserProperties().getProperty(name, session.getSystemProperties().getProperty(name));
        if (value == null) value = project.getProperties().getProperty(name);
        return value == null || nesting > MAX_NESTING ? value : expand(value, nesting + 1);
    }

    private String expand(String text, int nesting) {
        StringBuffer expanded = new StringBuffer();
        Matcher reference = REFERENCE.matcher(text);
        while (reference.find()) {
            String value = property(reference.group(1), nesting);
            reference.appendReplacement(expanded, Matcher.quoteReplacement(value == null ? reference.group() : value));
        }
        return reference.appendTail(expanded).toString();
    }
}
