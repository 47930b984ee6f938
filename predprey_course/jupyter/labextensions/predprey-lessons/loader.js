// JupyterLab loads an extension as a "module federation" container: an object with `init` and
// `get`. Writing those two here spares the course a JavaScript build. The files stay out of a
// folder called static, which browsers would be told to cache for a year.
(() => {
  const address = new URL("plugins.js", document.currentScript.src);
  let packages;

  async function fromJupyterLab(name) {
    const [offered] = Object.values(packages[`@jupyterlab/${name}`]);
    return (await offered.get())();
  }

  window._JUPYTERLAB ??= {};
  window._JUPYTERLAB["predprey-lessons"] = {
    init(shared) {
      packages = shared;
    },
    async get() {
      const { makePlugins } = await import(address);
      const needed = await Promise.all(["notebook", "rendermime", "statedb"].map(fromJupyterLab));
      return () => ({ __esModule: true, default: makePlugins(...needed) });
    },
  };
})();
