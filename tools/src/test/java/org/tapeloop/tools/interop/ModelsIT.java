package org.tapeloop.tools.interop;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.tapeloop.changer.ChangerModel;
import org.tapeloop.changer.catalog.ChangerModels;
import org.tapeloop.changer.element.ElementType;
import org.tapeloop.changer.plan.ChangerPlan;
import org.tapeloop.tools.Tapeloop;

/** Every registered model, judged by the Linux kernel, mtx, tar and sg3_utils. */
@ExtendWith(SharedLinux.Provider.class)
class ModelsIT {
    private static final Set<String> WITHOUT_PERSISTENT_RESERVATIONS = Set.of("scalar-1000", "3570");

    @TempDir
    Path folder;

    /** All of them, or those of {@code -Dmodels=l180,3582}. */
    static Stream<String> models() {
        return Stream.of(System.getProperty("models", String.join(",", ChangerModels.names()))
                .split(","));
    }

    /** The variables that model.sh needs. */
    static String factsOf(String name) {
        ChangerModel model = ChangerModels.named(name);
        ChangerPlan changer = model.blueprint(2, model.defaults()).changers().get(0);
        int cells = changer.addresses().range(ElementType.STORAGE).count();
        return "identity='mediumx +%s +%s' cells=%d slots=%d persistent=%b%n"
                .formatted(
                        changer.vendor(),
                        changer.product(),
                        cells,
                        cells
                                + changer.addresses()
                                        .range(ElementType.IMPORT_EXPORT)
                                        .count(),
                        !WITHOUT_PERSISTENT_RESERVATIONS.contains(name));
    }

    @ParameterizedTest
    @MethodSource("models")
    void linuxBacksUpRestoresAndDecodesThePages(String name, SharedLinux linux) throws Exception {
        try (Server server = linux.serve(folder, "--model", name)) {
            linux.run("fabric", factsOf(name) + Linux.script("model.sh"));
        }
    }

    @Test
    void anInsertedCartridgeGoesThroughThePassThruPort(SharedLinux linux) throws Exception {
        try (Server server = linux.serve(folder, "--model", "l700e", "--set", "frames=2", "--set", "size=1/3")) {
            assertThat(Tapeloop.commandLine()
                            .execute("library", "insert", "--new", "NEW001L4", "--http", server.address("HTTP")))
                    .isZero();
            linux.run("fabric", Linux.script("pass-thru.sh"));
        }
    }
}
