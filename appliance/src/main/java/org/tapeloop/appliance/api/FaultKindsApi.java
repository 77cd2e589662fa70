package org.tapeloop.appliance.api;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.http.HttpResult;
import org.tapeloop.appliance.http.Router;
import org.tapeloop.fc.auth.AuthCode;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.lab.TopologyKind;
import org.tapeloop.lab.fault.FaultKind;
import org.tapeloop.lab.fault.Key;
import org.tapeloop.lab.fault.LipKind;
import org.tapeloop.lab.fault.SequencePlace;
import org.tapeloop.lab.observe.Direction;
import org.tapeloop.lab.observe.FrameKind;
import org.tapeloop.scsi.sam.Opcode;
import org.tapeloop.text.Choices;

/** The route that says what a rule can be made of, from which the console builds its form. */
final class FaultKindsApi {
    private record Catalog(List<Kind> kinds, List<Field> keys) {}

    private record Kind(
            String name,
            String layer,
            String effect,
            boolean applicable,
            List<String> keys,
            @Nullable String requiredKey) {}

    /** Its {@code choices} are the values that have names. */
    private record Field(String name, String help, List<String> choices) {}

    private FaultKindsApi() {}

    static void register(Router router, TopologyKind topology) {
        router.add(
                "GET",
                Router.API + "/fault-kinds",
                request -> HttpResult.json(new Catalog(
                        Stream.of(FaultKind.values())
                                .map(kind -> describe(kind, topology))
                                .toList(),
                        fields())));
    }

    private static Kind describe(FaultKind kind, TopologyKind topology) {
        Key<?> required = kind.requiredKey();
        return new Kind(
                kind.toString(),
                Choices.nameOf(kind.layer),
                kind.effect(),
                kind.topologies().contains(topology),
                kind.keys().stream().map(Key::name).toList(),
                required == null ? null : required.name());
    }

    private static List<Field> fields() {
        Map<Key<?>, Enum<?>[]> named = Map.of(
                Key.DIRECTION,
                Direction.values(),
                Key.FRAME,
                FrameKind.values(),
                Key.POSITION,
                SequencePlace.values(),
                Key.SERVICE,
                ElsCommand.values(),
                Key.MESSAGE,
                AuthCode.values(),
                Key.OPCODE,
                Opcode.values(),
                Key.LIP,
                LipKind.values(),
                Key.REASON,
                LsRjt.values());
        return Key.ALL.stream()
                .map(key -> new Field(
                        key.name(),
                        key.help(),
                        Stream.of(named.getOrDefault(key, new Enum<?>[0]))
                                .map(Choices::nameOf)
                                .filter(name -> takes(key, name))
                                .toList()))
                .toList();
    }

    private static boolean takes(Key<?> key, String value) {
        try {
            return key.reader().apply(value) != null;
        } catch (IllegalArgumentException e) {
            return false;
        }
    }
}
