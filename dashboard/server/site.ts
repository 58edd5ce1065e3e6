import type { Site } from "../../service/api/services.ts";
import { warmUp } from "../views/warm-up.ts";
import { viewRoutes } from "./view-routes.ts";
import { webAppRoutes } from "./web-app-routes.ts";

export const dashboardSite: Site = { publicRoutes: webAppRoutes, privateRoutes: viewRoutes, warmUp };
