// Usage: qml Main.qml -- <url> [<snapshot.png>]
import QtQuick
import QtQuick.Window

Window {
    readonly property var given: Qt.application.arguments.slice(Qt.application.arguments.indexOf("--") + 1)
    readonly property string snapshot: given[1] || ""

    function texts(item) {
        let found = item.text ? [item.text] : [];
        for (let i = 0; i < item.children.length; i++) found = found.concat(texts(item.children[i]));
        return found;
    }

    title: "Vehicle"
    width: dashboard.width
    height: dashboard.height
    visible: true

    Dashboard {
        id: dashboard
        url: given[0]
        updatesPerCall: snapshot ? 40 : 600
        onCallEnded: {
            if (!snapshot) return;
            live = false;
            console.info("Showing: " + texts(dashboard).join(" | "));
            grabToImage(image => Qt.exit(image.saveToFile(snapshot) && !problem ? 0 : 1));
        }
    }
}
