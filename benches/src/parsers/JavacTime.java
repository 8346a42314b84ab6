// Reads paths, one a line, and prints the seconds of javac's best pass over their texts, which are held in memory.

import com.sun.source.util.JavacTask;
import java.io.*;
import java.nio.file.*;
import java.util.*;
import javax.tools.*;

public class JavacTime {
    static final int FILES_PER_TASK = 200;
    static final int MIN_PASSES = 5;
    static final double MIN_SECONDS = 15;

    public static void main(String[] arguments) throws IOException {
        List<JavaFileObject> files = new ArrayList<>();
        for (String path : new BufferedReader(new InputStreamReader(System.in)).lines().toList()) {
            char[] text = Files.readString(Path.of(path)).toCharArray();
            files.add(new SimpleJavaFileObject(Path.of(path).toUri(), JavaFileObject.Kind.SOURCE) {
                @Override
                public CharSequence getCharContent(boolean ignoresErrors) {
                    return java.nio.CharBuffer.wrap(text);
                }
            });
        }
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        var manager = compiler.getStandardFileManager(null, null, null);
        double best = Double.MAX_VALUE;
        double total = 0;
        for (int pass = 0; pass < MIN_PASSES || total < MIN_SECONDS; pass++) {
            double seconds = 0;
            for (int first = 0; first < files.size(); first += FILES_PER_TASK) {
                var batch = files.subList(first, Math.min(first + FILES_PER_TASK, files.size()));
                var task = (JavacTask) compiler.getTask(null, manager, null, List.of("-proc:none"), null, batch);
                long start = System.nanoTime();
                task.parse();
                seconds += (System.nanoTime() - start) / 1e9;
            }
            best = Math.min(best, seconds);
            total += seconds;
        }
        System.out.println(best);
    }
}
