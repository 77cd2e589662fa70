package org.tapeloop.tools.config;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.tapeloop.appliance.access.AccessPolicy;
import org.tapeloop.appliance.access.HostAccess;
import org.tapeloop.appliance.access.InitiatorAccess;
import org.tapeloop.fc.auth.Algorithms;
import org.tapeloop.fc.auth.Secret;
import org.tapeloop.fc.auth.Secrets;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.text.Causes;
import org.tapeloop.text.Choices;
import org.tapeloop.text.TextFiles;
import org.tapeloop.text.YamlNode;

/**
 * Reads {@code access}. A slip in the indentation can make a secret part of another key's value, so no error here
 * repeats any value.
 *
 * @param folder what a secret's file is relative to
 */
record AccessSection(Path folder) {
    private static final List<String> HOST_KEYS = List.of(
            "port-name", "devices", "secret", "secret-file", "library-secret", "library-secret-file", "dh-chap");

    private static final String ISCSI_NAME = "iscsi-name";
    private static final List<String> INITIATOR_KEYS =
            List.of(ISCSI_NAME, "devices", "user", "secret", "secret-file", "library-secret", "library-secret-file");

    AccessPolicy read(YamlNode node) {
        Map<String, YamlNode> fields = node.fields(List.of("hosts", "hashes", "groups"));
        YamlNode list = fields.get("hosts");
        if (list == null) {
            throw node.error("access has no 'hosts'; to let every host in, leave it out");
        }
        List<HostAccess> hosts = new ArrayList<>();
        List<InitiatorAccess> initiators = new ArrayList<>();
        for (YamlNode item : items(list)) {
            if (item.isMapping() && item.fields().containsKey(ISCSI_NAME)) {
                initiators.add(initiator(item));
            } else {
                hosts.add(host(item));
            }
        }
        Algorithms algorithms = new Algorithms(
                someOf(fields.get("hashes"), Algorithms.ALL.hashes()),
                someOf(fields.get("groups"), Algorithms.ALL.groups()));
        return at(list, () -> new AccessPolicy(hosts, initiators, algorithms));
    }

    private HostAccess host(YamlNode node) {
        Map<String, YamlNode> fields = node.fields(HOST_KEYS);
        YamlNode portName = fields.get("port-name");
        if (portName == null) {
            throw node.error("the host has no 'port-name'");
        }
        Wwn name = portName.value(AccessSection::portName);
        Secret own = secret(fields, "secret");
        Secret library = secret(fields, "library-secret");
        YamlNode mode = fields.get("dh-chap");
        if (own == null && (library != null || mode != null)) {
            throw node.error("host " + name + " needs a 'secret' or a 'secret-file' for DH-CHAP");
        }
        boolean optional =
                mode != null && oneOf(mode, List.of("required", "optional")).equals("optional");
        Set<String> devices = devices(fields.get("devices"));
        return at(node, () -> new HostAccess(name, devices, own == null ? null : new Secrets(own, library), optional));
    }

    private InitiatorAccess initiator(YamlNode node) {
        Map<String, YamlNode> fields = node.fields(INITIATOR_KEYS);
        String name = requireNonNull(fields.get(ISCSI_NAME)).text();
        Secret own = secret(fields, "secret");
        Secret library = secret(fields, "library-secret");
        YamlNode user = fields.get("user");
        if (own == null && (library != null || user != null)) {
            throw node.error("the host needs a 'secret' or a 'secret-file' for CHAP");
        }
        Set<String> devices = devices(fields.get("devices"));
        String userName = user == null ? null : user.text();
        return at(
                node,
                () -> new InitiatorAccess(name, devices, own == null ? null : new Secrets(own, library), userName));
    }

    private static Wwn portName(String text) {
        try {
            return Wwn.parse(text.replace("-", ""));
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException("a port name is 16 hexadecimal digits, such as 20:00:52:54:00:fc:00:01");
        }
    }

    private static @Nullable Set<String> devices(@Nullable YamlNode node) {
        if (node == null) {
            return null;
        }
        Set<String> devices = new HashSet<>();
        for (YamlNode item : items(node)) {
            for (String typed : item.text().split(",", -1)) {
                String name = typed.strip().toLowerCase(Locale.ROOT);
                if (!name.matches("[a-z0-9-]{1,16}")) {
                    throw item.error("a device has a name such as changer or drive0");
                }
                devices.add(name);
            }
        }
        return devices;
    }

    private @Nullable Secret secret(Map<String, YamlNode> fields, String key) {
        YamlNode inline = fields.get(key);
        YamlNode named = fields.get(key + "-file");
        if (named == null) {
            return inline == null ? null : inline.value(Secret::parse);
        }
        if (inline != null) {
            throw named.error("give only one of " + key + " and " + key + "-file");
        }
        return named.value(text -> {
            Path file = ConfigFile.resolve(text.replaceAll("\\p{Cc}", "?"), folder);
            try {
                return Secret.parse(TextFiles.read(file));
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(Causes.of(e).replace(file.toString(), "the " + key + "-file"));
            }
        });
    }

    /** Only {@code []} is no items: a key with nothing after it may be a list that has been cut off. */
    private static List<YamlNode> items(YamlNode node) {
        return node.isList() && node.isEmpty() ? List.of() : node.items();
    }

    private static <T> List<T> someOf(@Nullable YamlNode node, List<T> all) {
        return node == null
                ? all
                : node.items().stream().map(item -> oneOf(item, all)).toList();
    }

    /** With its hyphen or without: SHA256 is sha-256. */
    private static <T> T oneOf(YamlNode node, List<T> all) {
        String typed = Choices.canonical(node.text()).replace("-", "");
        return all.stream()
                .filter(each -> String.valueOf(each).replace("-", "").equals(typed))
                .findFirst()
                .orElseThrow(() -> node.error(
                        "choose from " + all.stream().map(String::valueOf).collect(Collectors.joining(", "))));
    }

    private static <T> T at(YamlNode node, Supplier<T> maker) {
        try {
            return maker.get();
        } catch (IllegalArgumentException e) {
            throw node.error(Causes.of(e));
        }
    }
}
