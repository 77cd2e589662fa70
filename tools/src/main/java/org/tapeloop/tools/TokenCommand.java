package org.tapeloop.tools;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.http.Json;
import org.tapeloop.appliance.http.TokenHash;
import org.tapeloop.text.Causes;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code tapeloop token}. */
@Command(
        name = "token",
        description = "Makes a token for HTTP, and prints the line of configuration that holds its hash.")
final class TokenCommand implements Callable<Integer> {
    @Parameters(
            arity = "0..1",
            paramLabel = "FILE",
            description = "A new file for the token, which only you can read (default: the token is printed too).")
    private @Nullable Path file;

    @Option(names = "--json", description = "Prints JSON.")
    private boolean json;

    @Spec
    @SuppressWarnings("NullAway.Init") // picocli sets it
    private CommandSpec spec;

    @Override
    public Integer call() throws IOException {
        String token = TokenHash.newToken();
        Map<String, String> shown = new LinkedHashMap<>();
        if (file == null) {
            shown.put("token", token);
        } else {
            save(token, file);
        }
        shown.put("token-hash", TokenHash.of(token).phcString());
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            Map<String, String> snakeCase = new LinkedHashMap<>();
            shown.forEach((key, value) -> snakeCase.put(key.replace('-', '_'), value));
            out.print(Json.write(snakeCase));
        } else {
            shown.forEach((key, value) -> out.println(key + ": '" + value + "'"));
        }
        out.flush();
        return 0;
    }

    private static void save(String token, Path file) throws IOException {
        try {
            Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
            Files.writeString(file, token + "\n");
        } catch (FileAlreadyExistsException e) {
            throw new IOException(file + " exists, and may hold a token that is in use; name a new file", e);
        } catch (IOException e) {
            throw new IOException("cannot write " + file + ": " + Causes.of(e), e);
        }
    }
}
