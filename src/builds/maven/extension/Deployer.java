package deployer;

import java.io.File;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.maven.MavenExecutionException;

/** The process that has started Maven. It asks through variables, and the two exchange files in its scratch folder. */
final class Deployer {
    static final boolean BUILDS_FILES = variable("DEPTH").equals("files");
    /** "choose", "stated" or "none". */
    static final String PROFILES = variable("PROFILES");
    static final boolean RUNS_TESTS = variable("TESTS").equals("run");
    static final boolean FORESEES_RELEASE = variable("FORESEES").equals("true");
    static final boolean GOES_TO_CENTRAL = variable("CENTRAL").equals("true");
    private static final Path SCRATCH = new File(variable("SCRATCH")).toPath();
    private static final int PAUSE_MS = 2;
    private static final int MAX_PAUSES = 30_000;

    private Deployer() {}

    private static String variable(String name) {
        return System.getenv().getOrDefault("DEPLOYER_MAVEN_" + name, "");
    }

    /** The properties that a person gave with -P. */
    static Map<String, String> properties() {
        Map<String, String> properties = new LinkedHashMap<>();
        List<String> words = wordsOf(variable("PROPERTIES"));
        for (int index = 1; index < words.size(); index += 2) properties.put(words.get(index - 1), words.get(index));
        return properties;
    }

    private static List<String> wordsOf(String line) {
        List<String> words = new ArrayList<>();
        try {
            for (String word : line.split(" ", -1)) words.add(URLDecoder.decode(word, "UTF-8"));
        } catch (IOException impossible) {
            throw new IllegalStateException(impossible);
        }
        return words;
    }

    /** The file appears at once, since deployer is watching for it. */
    static void write(String name, Object value) throws MavenExecutionException {
        try {
            Path part = Files.write(SCRATCH.resolve(name + ".part"), Json.write(value).getBytes(StandardCharsets.UTF_8));
            Files.move(part, SCRATCH.resolve(name), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException cause) {
            throw new MavenExecutionException("deployer cannot write its report.", cause);
        }
    }

    /** Keeps a file that its maker may delete when Maven ends. */
    static File copyOf(File file) throws IOException {
        return Files.copy(file.toPath(), Files.createTempDirectory(SCRATCH, "copy").resolve(file.getName())).toFile();
    }

    /** Nothing is built without orders, so a deployer that was killed leaves no unguarded build behind. */
    static List<List<String>> awaitOrders() throws MavenExecutionException {
        Path file = SCRATCH.resolve("orders.txt");
        try {
            for (int pauses = 0; pauses < MAX_PAUSES && !Files.exists(file); pauses++) Thread.sleep(PAUSE_MS);
            List<List<String>> orders = new ArrayList<>();
            for (String line : Files.readAllLines(file)) orders.add(wordsOf(line));
            return orders;
        } catch (IOException | InterruptedException cause) {
            throw new MavenExecutionException("deployer does not answer.", cause);
        }
    }
}
