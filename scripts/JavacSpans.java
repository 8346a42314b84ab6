// The judge of `java-conformance`. It reads paths, one a line, and prints where javac's parser puts each construct, in
// bytes of UTF-8, as `examples/java` does.

import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.io.*;
import java.nio.file.*;
import java.util.*;
import javax.tools.*;

public class JavacSpans {
    static final Set<Tree.Kind> KINDS = EnumSet.of(
        Tree.Kind.METHOD_INVOCATION, Tree.Kind.LAMBDA_EXPRESSION, Tree.Kind.TYPE_CAST, Tree.Kind.MEMBER_REFERENCE,
        Tree.Kind.ARRAY_ACCESS, Tree.Kind.INSTANCE_OF, Tree.Kind.IF);
    static final int FILES_PER_TASK = 200;

    /** The byte offset of each UTF-16 offset. */
    static int[] byteOffsets(CharSequence text) {
        int[] offsets = new int[text.length() + 1];
        for (int at = 0; at < text.length(); at++) {
            char unit = text.charAt(at);
            offsets[at + 1] = offsets[at] + (unit < 0x80 ? 1 : unit < 0x800 || Character.isSurrogate(unit) ? 2 : 3);
        }
        return offsets;
    }

    static void print(CompilationUnitTree unit, SourcePositions positions, PrintWriter out) throws IOException {
        int[] offsets = byteOffsets(unit.getSourceFile().getCharContent(true));
        new TreeScanner<Void, Void>() {
            @Override
            public Void scan(Tree tree, Void nothing) {
                if (tree != null && KINDS.contains(tree.getKind())) {
                    int start = offsets[(int) positions.getStartPosition(unit, tree)];
                    int end = offsets[(int) positions.getEndPosition(unit, tree)];
                    out.println(unit.getSourceFile().getName() + " " + tree.getKind() + " " + start + " " + end);
                }
                return super.scan(tree, nothing);
            }
        }.scan(unit, null);
    }

    public static void main(String[] arguments) throws IOException {
        List<Path> paths = new BufferedReader(new InputStreamReader(System.in)).lines().map(Path::of).toList();
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        var files = compiler.getStandardFileManager(null, null, java.nio.charset.StandardCharsets.UTF_8);
        var out = new PrintWriter(new BufferedOutputStream(System.out));
        for (int first = 0; first < paths.size(); first += FILES_PER_TASK) {
            var batch = files.getJavaFileObjectsFromPaths(paths.subList(first, Math.min(first + FILES_PER_TASK, paths.size())));
            var task = (JavacTask) compiler.getTask(null, files, null, List.of("-proc:none"), null, batch);
            SourcePositions positions = Trees.instance(task).getSourcePositions();
            for (CompilationUnitTree unit : task.parse()) {
                print(unit, positions, out);
            }
        }
        out.flush();
    }
}
